package io.leafcast.serve.internal.decision;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.leafcast.history.internal.windows.ObservationReader;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.schemas.internal.envelope.EventLayout;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The fields that a caller gives for a model. */
public final class ModelInputs {
  /** One field, with a value that the model can read. */
  public record Input(String name, boolean isNumber, Object example, String description) {}

  private ModelInputs() {}

  /** The id, the model's own columns, and those from which its history is computed. */
  public static List<Input> of(ModelDefinition model, EventLayout layout) {
    var inputs = new LinkedHashMap<String, Input>();
    String id = layout.idField();
    HistoryDefinition history = model.features().history();
    Stream.concat(
            model.features().ownFields().stream(),
            history == null
                ? Stream.empty()
                : ObservationReader.columns(history.withLabelTime(null)).stream())
        .forEach(column -> inputs.putIfAbsent(column.name(), of(column)));
    if (id != null) {
      inputs.putIfAbsent(id, new Input(id, false, "17", "The event's id."));
    }
    return List.copyOf(inputs.values());
  }

  /** The values that a what-if gives in the place of the history. */
  public static List<Input> ofHistory(ModelDefinition model) {
    List<Column> own = model.features().ownFields();
    return model.features().fields().stream()
        .filter(column -> !own.contains(column))
        .map(ModelInputs::of)
        .toList();
  }

  /** An event with each input's example. */
  public static byte[] example(List<Input> inputs, EventLayout layout) {
    ObjectNode row = JsonNodeFactory.instance.objectNode();
    inputs.forEach(input -> row.putPOJO(input.name(), input.example()));
    return enveloped(row.toString(), layout).getBytes(UTF_8);
  }

  /** Puts a row's JSON below the event root. */
  public static String enveloped(String row, EventLayout layout) {
    List<String> path = rootPath(layout);
    return path.stream().map(name -> "{" + new TextNode(name) + ":").collect(Collectors.joining())
        + row
        + "}".repeat(path.size());
  }

  /** The names that lead from an event's top to its fields. */
  public static List<String> rootPath(EventLayout layout) {
    return layout.eventRoot() == null ? List.of() : List.of(layout.eventRoot().split("\\."));
  }

  private static Input of(Column column) {
    if (column instanceof Column.Numeric) {
      return new Input(column.name(), true, 1.5, "A number.");
    }
    if (column instanceof Column.Time) {
      return new Input(
          column.name(),
          false,
          "2026-01-01T12:00:00Z",
          "A time, in ISO 8601 or as it was written in training.");
    }
    if (column instanceof Column.Tags) {
      return new Input(column.name(), false, "a", "A set of words, as text or as an array.");
    }
    return new Input(
        column.name(),
        false,
        column instanceof Column.Categorical listed && !listed.values().isEmpty()
            ? listed.values().get(0)
            : "a",
        "A category or a key.");
  }
}
