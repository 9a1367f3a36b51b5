package io.leafcast.trainer.internal.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.model.Model;
import io.leafcast.model.internal.Column;
import io.leafcast.model.internal.Forest;
import io.leafcast.model.internal.Label;
import io.leafcast.model.internal.ModelDefinition;
import io.leafcast.model.internal.Provenance;
import io.leafcast.model.internal.Tree;
import io.leafcast.schemas.internal.BadEventException;
import io.leafcast.trainer.internal.data.ColumnNames;
import java.util.Formatter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** What a model holds and where it came from, as text or as JSON. */
public record Inspection(Model model) {
  private static final int VALUES_SHOWN = 5;
  private static final int LONGEST_NAME = 60;

  public String text() {
    ModelDefinition definition = model.definition();
    Provenance provenance = definition.provenance();
    Forest forest = definition.forest();
    var text = new StringBuilder();
    Label label = definition.label();
    if (label != null) {
      line(
          text,
          "Label",
          "%s: %s is positive, %s negative",
          name(label.column()),
          BadEventException.quote(label.positive()),
          BadEventException.quote(label.negative()));
    }
    line(text, "Threshold", "%s", definition.threshold());
    line(
        text,
        "Forest",
        "%,d trees, %,d leaves, depth %d",
        forest.trees().size(),
        forest.leafCount(),
        depth());
    line(
        text,
        "Linear",
        "a weight for each leaf, and %,d terms on columns",
        definition.linear().terms().size());
    if (!provenance.rows().isEmpty()) {
      line(text, "Rows", "%s", pairs(provenance.rows()));
      line(text, "Base rate", "%.4f", provenance.baseRate());
      line(text, "Data", "fingerprint %s", name(provenance.dataFingerprint()));
    }
    if (!provenance.parameters().isEmpty()) {
      line(text, "Parameters", "%s", pairs(provenance.parameters()));
    }
    text.append('\n').append(columns());
    String figures = Scoreboard.of(model).table();
    return figures.isEmpty() ? text.toString() : text + "\n" + figures;
  }

  public ObjectNode json() {
    ModelDefinition definition = model.definition();
    Provenance provenance = definition.provenance();
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    Label label = definition.label();
    if (label != null) {
      json.putObject("label")
          .put("column", label.column())
          .put("positive", label.positive())
          .put("negative", label.negative());
    }
    json.put("threshold", definition.threshold());
    ArrayNode columns = json.putArray("columns");
    for (Column column : definition.features().columns()) {
      ObjectNode entry = columns.addObject().put("name", column.name()).put("kind", kind(column));
      entry.put("missingShare", Scoreboard.defined(missingShare(column)));
      if (column instanceof Column.Categorical categories) {
        entry.put("categories", categories.values().size());
      }
    }
    json.putObject("forest")
        .put("trees", definition.forest().trees().size())
        .put("leaves", definition.forest().leafCount())
        .put("depth", depth());
    provenance.parameters().forEach(json.putObject("parameters")::put);
    provenance.rows().forEach(json.putObject("rows")::put);
    json.put("baseRate", Scoreboard.defined(provenance.baseRate()));
    json.put("dataFingerprint", provenance.dataFingerprint());
    json.set("figures", Scoreboard.of(model).json());
    return json;
  }

  private String columns() {
    List<Column> columns = model.definition().features().columns();
    int width = columns.stream().mapToInt(each -> name(each.name()).length()).max().orElse(0);
    String format = "%-" + Math.max(width, "Column".length()) + "s  %-8s  %7s  %s";
    var text =
        new StringBuilder(String.format(format + "\n", "Column", "Kind", "Missing", "Values"));
    for (Column column : columns) {
      double missing = missingShare(column);
      String share =
          Double.isNaN(missing) ? "-" : String.format(Locale.ROOT, "%.1f%%", 100 * missing);
      String values =
          column instanceof Column.Categorical categories
              ? ColumnNames.list(categories.values(), VALUES_SHOWN)
              : "";
      text.append(
          String.format(format, name(column.name()), kind(column), share, values).stripTrailing());
      text.append('\n');
    }
    return text.toString();
  }

  private double missingShare(Column column) {
    Provenance.Distribution seen = model.definition().provenance().columns().get(column.name());
    return seen == null ? Double.NaN : seen.missingShare();
  }

  private int depth() {
    return model.definition().forest().trees().stream().mapToInt(Tree::depth).max().orElse(0);
  }

  private static String kind(Column column) {
    return column instanceof Column.Categorical ? "category" : "number";
  }

  private static String name(String name) {
    return BadEventException.printable(name, LONGEST_NAME);
  }

  private static String pairs(Map<String, ?> values) {
    return values.entrySet().stream()
        .map(entry -> name(entry.getKey() + " " + entry.getValue()))
        .collect(Collectors.joining(", "));
  }

  private static void line(StringBuilder text, String title, String format, Object... values) {
    text.append(String.format("%-12s", title));
    text.append(new Formatter(Locale.ROOT).format(format, values)).append('\n');
  }
}
