package io.leafcast.report.internal.inspection;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.model.internal.values.DecimalMark;
import io.leafcast.report.internal.evaluation.Evaluation;
import io.leafcast.report.internal.evaluation.MetricsTable;
import java.util.ArrayList;
import java.util.Formatter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What a model holds and where it came from, as text or as JSON. */
public record Inspection(Model model) {

  private static final int VALUES_SHOWN = 5;
  private static final int LONGEST_NAME = 100;
  private static final int COLUMNS_SHOWN = 200;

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
          UserText.quote(label.positive()),
          UserText.quote(label.negative()));
    }
    line(text, "Threshold", "%s", definition.threshold());
    line(
        text,
        "Forest",
        "%,d trees, %,d leaves, depth %d",
        forest.trees().size(),
        forest.leafCount(),
        definition.forest().depth());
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
    var parameters = new TreeMap<>(provenance.parameters());
    String derived = Objects.toString(parameters.remove("derive"), "");
    if (!parameters.isEmpty()) {
      line(text, "Parameters", "%s", pairs(parameters));
    }
    derived
        .lines()
        .forEach(each -> line(text, "Derived", "%s", UserText.printable(each, Integer.MAX_VALUE)));
    text.append('\n').append(columns());
    String figures = figures();
    text.append(figures.isEmpty() ? "" : "\n" + figures);
    provenance
        .review()
        .warnings()
        .forEach(
            each -> text.append("warning: " + UserText.printable(each, Integer.MAX_VALUE) + "\n"));
    return text.toString();
  }

  /** The figures from training and where they came from, or an empty text if there are none. */
  public String figures() {
    MetricsTable metrics = MetricsTable.of(model);
    String measuredOn = model.definition().provenance().review().measuredOn();
    double threshold = model.definition().threshold();
    double measuredAt =
        Cells.number(
            model
                .definition()
                .provenance()
                .parameters()
                .getOrDefault(Evaluation.MEASURED_THRESHOLD, ""));
    String notes =
        (Double.isNaN(measuredAt)
                ? metrics.decisions(threshold)
                : metrics.decisions(measuredAt)
                    + "The saved model's threshold is %s, which was chosen for the same goal on newer rows.\n"
                        .formatted(threshold))
            + (measuredOn.isEmpty()
                ? ""
                : UserText.printable(measuredOn, Integer.MAX_VALUE) + "\n");
    return metrics.table("test rows")
        + (notes.isEmpty() || metrics.figures().isEmpty() ? "" : "\n")
        + notes;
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
    double[] importances = Importances.of(definition);
    for (int index = 0; index < importances.length; index++) {
      Column column = definition.features().columns().get(index);
      if (column instanceof Column.Derived) {
        continue;
      }
      ObjectNode entry = columns.addObject().put("name", column.name()).put("kind", kind(column));
      entry.put("importance", importances[index]);
      entry.put("missingShare", MetricsTable.defined(missingShare(column)));
      if (column instanceof Column.Categorical categories) {
        entry.put("categories", categories.values().size());
      }
    }
    HistoryDefinition history = definition.features().history();
    if (history != null) {
      ObjectNode entry = json.putObject("history").put("timeColumn", history.time());
      entry.put(
          "labelDelay", history.labels() == null ? null : Spans.text(history.labels().delay()));
      history.names().forEach(entry.putArray("features")::add);
    }
    json.putObject("forest")
        .put("trees", definition.forest().trees().size())
        .put("leaves", definition.forest().leafCount())
        .put("depth", definition.forest().depth());
    provenance.parameters().forEach(json.putObject("parameters")::put);
    provenance.rows().forEach(json.putObject("rows")::put);
    json.put("baseRate", MetricsTable.defined(provenance.baseRate()));
    json.put("dataFingerprint", provenance.dataFingerprint());
    json.set("figures", MetricsTable.of(model).json());
    json.set("intervals", MetricsTable.of(model).intervalsJson());
    json.put("measuredOn", provenance.review().measuredOn());
    provenance.review().warnings().forEach(json.putArray("warnings")::add);
    return json;
  }

  /** The lines of every tree, as if and else. */
  public void trees(Consumer<String> lines) {
    new RuleText(model.definition()).trees(lines);
  }

  /** One line for each one-hot position. */
  public void leaves(Consumer<String> lines) {
    lines.accept("Position  Tree  Leaf    Weight    Rows  Rule");
    new RuleText(model.definition())
        .leaves(
            leaf ->
                lines.accept(
                    String.format(
                        Locale.ROOT,
                        "%8d %5d %5d %+9.4f %7s  %s",
                        leaf.position(),
                        leaf.tree(),
                        leaf.leaf(),
                        leaf.weight(),
                        percent(leaf.share()),
                        leaf.rule())));
  }

  public JsonNode leavesJson() {
    var leaves = new ArrayList<RuleText.Leaf>();
    new RuleText(model.definition()).leaves(leaves::add);
    return MetricsTable.json(leaves);
  }

  public static String percent(double share) {
    return Double.isFinite(share) ? String.format(Locale.ROOT, "%.1f%%", 100 * share) : "-";
  }

  private String columns() {
    List<Column> columns = model.definition().features().columns();
    double[] importances = Importances.of(model.definition());
    int[] shown = Importances.rankedFields(model.definition()).limit(COLUMNS_SHOWN).toArray();
    int fields = (int) Importances.rankedFields(model.definition()).count();
    int width =
        IntStream.of(shown).map(each -> name(columns.get(each).name()).length()).max().orElse(0);
    String format = "%-" + Math.max(width, "Column".length()) + "s  %-8s  %10s  %7s  %s";
    var text =
        new StringBuilder(
            String.format(format + "\n", "Column", "Kind", "Importance", "Missing", "Values"));
    for (int index : shown) {
      Column column = columns.get(index);
      text.append(
              String.format(
                      format,
                      name(column.name()),
                      kind(column),
                      percent(importances[index]),
                      percent(missingShare(column)),
                      values(index))
                  .stripTrailing())
          .append('\n');
    }
    return fields > shown.length
        ? text + "and " + (fields - shown.length) + " more, which --json lists\n"
        : text.toString();
  }

  private String values(int index) {
    List<Column> columns = model.definition().features().columns();
    HistoryDefinition history = model.definition().features().history();
    int feature = history == null ? -1 : history.names().indexOf(columns.get(index).name());
    if (history != null && feature >= 0) {
      long delay = history.delay(history.features().get(feature));
      return delay == 0 ? "history" : "history of labels older than " + Spans.text(delay);
    }
    Features features = model.definition().features();
    if (!features.isField(columns.get(index))
        || index >= columns.size() - features.operandsOnly()) {
      return features.isField(columns.get(index)) ? "only for derived fields" : "derived";
    }
    if (columns.get(index) instanceof Column.Categorical categories) {
      return UserText.list(categories.values(), VALUES_SHOWN);
    }
    if (columns.get(index) instanceof Column.Hashed hashed) {
      return "hashed into " + hashed.cardinality();
    }
    if (columns.get(index) instanceof Column.Numeric numbers) {
      return String.join(" ", numbers.format().units())
          + (numbers.format().mark() == DecimalMark.COMMA ? " with a decimal comma" : "");
    }
    return UserText.list(
        columns.stream()
            .filter(
                each ->
                    each instanceof Column.Derived derived
                        && IntStream.of(derived.inputs()).anyMatch(input -> input == index))
            .map(each -> each instanceof Column.Tag tag ? tag.word() : each.name())
            .toList(),
        VALUES_SHOWN);
  }

  private double missingShare(Column column) {
    Provenance.Distribution seen = model.definition().provenance().columns().get(column.name());
    return seen == null ? Double.NaN : seen.missingShare();
  }

  private static String kind(Column column) {
    if (column instanceof Column.Time || column instanceof Column.Tags) {
      return column instanceof Column.Time ? "time" : "tags";
    }
    return column instanceof Column.Text
        ? "text"
        : column.cardinality() > 0 ? "category" : "number";
  }

  private static String name(String name) {
    return UserText.printable(name, LONGEST_NAME);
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
