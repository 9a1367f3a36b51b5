package io.leafcast.report.internal.evaluation;

import io.leafcast.LeafcastException;
import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.Label;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Holds a model that is about to be published against the live one. */
public record PublishGate(Model live, Model next) {
  /** Events that suit the live version may not suit the next. */
  public List<String> columnWarnings() {
    Map<String, Boolean> before = kinds(live);
    Map<String, Boolean> after = kinds(next);
    var warnings = new ArrayList<String>();
    BiConsumer<Stream<String>, String> warn =
        (columns, what) -> {
          List<String> names = columns.toList();
          if (!names.isEmpty()) {
            warnings.add(what + ColumnNames.list(names));
          }
        };
    warn.accept(
        after.keySet().stream().filter(name -> !before.containsKey(name)),
        "events may lack columns that the live version does not read: ");
    warn.accept(
        before.keySet().stream().filter(name -> !after.containsKey(name)),
        "this model does not read the live version's columns ");
    for (boolean category : new boolean[] {false, true}) {
      warn.accept(
          after.keySet().stream()
              .filter(
                  name ->
                      Objects.equals(after.get(name), category)
                          && Objects.equals(before.get(name), !category)),
          category
              ? "these are numbers to the live version, and categories to this model: "
              : "these are categories to the live version, and numbers to this model: ");
    }
    return warnings;
  }

  /** Fails if the next has the higher log loss on the rows, and otherwise says how the two did. */
  public String gate(List<Path> data, Settings settings, Consumer<String> warnings) {
    // A model that names no label is measured by the other's.
    Label label =
        next.definition().label() != null ? next.definition().label() : live.definition().label();
    Settings own = ColumnSettings.withDefaultLabel(settings, label);
    double[] losses =
        Stream.of(live, next)
            .mapToDouble(model -> Evaluation.of(model, data, own, warnings).figures().logLoss())
            .toArray();
    String both =
        String.format(
            Locale.ROOT,
            "log loss on %s is %.5f, and the live version's %.5f",
            data.get(0),
            losses[1],
            losses[0]);
    if (!(losses[1] <= losses[0])) {
      throw new LeafcastException(
          "the model is worse, and is not published: its "
              + both
              + "; train on more or newer rows, or leave out --gate");
    }
    return "The gate is passed: " + both;
  }

  /** Whether each column is a category. */
  private static Map<String, Boolean> kinds(Model model) {
    var kinds = new LinkedHashMap<String, Boolean>();
    model
        .definition()
        .features()
        .columns()
        .forEach(column -> kinds.put(column.name(), column.cardinality() > 0));
    return kinds;
  }
}
