package io.leafcast.report.internal.evaluation;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.LeafcastException;
import io.leafcast.data.internal.binding.AbsentColumns;
import io.leafcast.data.internal.binding.LabelledRows;
import io.leafcast.data.internal.binding.ModelTables;
import io.leafcast.data.internal.binding.Percentages;
import io.leafcast.data.internal.binding.PositionalColumns;
import io.leafcast.data.internal.binding.RowBinding;
import io.leafcast.data.internal.binding.ScoredTable;
import io.leafcast.data.internal.file.ReadSettings;
import io.leafcast.data.internal.labels.LabelSurvey;
import io.leafcast.data.internal.labels.LabelledTable;
import io.leafcast.data.internal.labels.Labels;
import io.leafcast.data.internal.open.TableSource;
import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.SettingGroup;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.settings.ValueSettings;
import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.data.internal.table.Table;
import io.leafcast.history.internal.files.HistorySettings;
import io.leafcast.history.internal.files.LocalHistory;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.QualityMetrics;
import io.leafcast.model.internal.features.FeatureLayout;
import io.leafcast.model.internal.quality.ModelVariant;
import io.leafcast.model.internal.quality.QualityAccumulator;
import io.leafcast.model.internal.quality.RankedRows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Formatter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * How a model did on labelled rows.
 *
 * @param lossAfterEachTree the log loss of the first 1, 2, 3… trees alone
 * @param trainingShare about what share of the rows the model was fitted on; 0 unless substantial
 */
public record Evaluation(
    ModelDefinition model,
    String dataName,
    Label label,
    MetricsTable metrics,
    RankedRows ranking,
    double[] lossAfterEachTree,
    double trainingShare) {
  /** The settings that an evaluation takes. */
  public static final List<SettingGroup> SETTINGS =
      List.of(
          Labels.SETTINGS,
          ReadSettings.GROUP,
          AbsentColumns.GROUP,
          ValueSettings.FOR_SCORING,
          HistorySettings.FOR_SCORING);

  private static final double MOSTLY = 0.5;
  private static final int LOSSES_SHOWN = 5;
  private static final int LONGEST_LABEL = 18;

  /**
   * Opens the data and evaluates the model on it. An imported model's columns may be matched by
   * position.
   */
  public static Evaluation of(
      Model stored, TableSource data, Settings settings, Consumer<String> warnings) {
    Model model = ModelTables.withTimeFormats(stored, settings);
    Table table =
        LocalHistory.toScore(model, ModelTables.open(model, data, settings), settings, warnings);
    Stream<String> others =
        Stream.of(ColumnSettings.LABEL, ColumnSettings.WEIGHT)
            .flatMap(setting -> settings.all(setting).stream());
    return of(PositionalColumns.bind(model, table, others, warnings), table, settings, warnings);
  }

  /**
   * Evaluates the model on an open table. The settings may name another label and weight than the
   * model's.
   */
  public static Evaluation of(
      Model model, Table table, Settings settings, Consumer<String> warnings) {
    ModelDefinition definition = model.definition();
    Label label = Labels.toMeasureBy(definition.label(), table, settings);
    var layout = new FeatureLayout(definition.features(), label);
    AbsentColumns absent = AbsentColumns.of(settings);
    LabelledRows.check(table, layout.newRow(null), label, absent);
    absent.check(table, definition);
    Percentages.of(definition).check(ShardedTable.of(table));
    var labelled =
        new LabelledTable(table, new RowBinding(table, layout.newRow(null)).labelColumn(), label);
    var scored = new ScoredTable(labelled, model.compiled(), () -> layout.newRow(null));
    QualitySums sums = QualitySums.of(labelled, scored, definition, label);
    QualityAccumulator trees = sums.trees();
    QualityAccumulator combined = sums.combined();
    scored.warnings().forEach(warnings);
    LabelSurvey.leftOut(labelled.blank(), label.column()).ifPresent(warnings);
    RankedRows ranking = combined.ranking();
    if (ranking.margins().length == 0) {
      throw new LeafcastException(table.name() + " has no rows to measure on");
    }
    double weight = ranking.weight();
    var figures = new LinkedHashMap<String, QualityMetrics>();
    figures.put(ModelVariant.TREES.key(), trees.figures(definition.provenance().baseRate()));
    figures.put(ModelVariant.COMBINED.key(), combined.figures(definition.provenance().baseRate()));
    return new Evaluation(
        definition,
        table.name(),
        label,
        new MetricsTable(
            figures,
            Intervals.of(combined, definition.provenance().baseRate(), definition.threshold(), 1)),
        ranking,
        Arrays.stream(sums.lossAfterEachTree()).map(loss -> loss / weight).toArray(),
        sums.overlap().share());
  }

  public QualityMetrics figures() {
    return requireNonNull(metrics.figures().get(ModelVariant.COMBINED.key()));
  }

  /** What deserves a second look in these figures. */
  public List<String> warnings() {
    return Stream.concat(
            overlap().stream()
                .map(
                    found ->
                        found
                            + ", so these figures flatter it; measure on rows that it has not"
                            + " seen"),
            FigureWarnings.of(figures(), metrics.estimates(), kindOfRows()).stream())
        .toList();
  }

  /** What the rows are to the model: test rows, training rows, or mixed rows. */
  public String kindOfRows() {
    return trainingShare == 0 ? "test" : trainingShare >= MOSTLY ? "training" : "mixed";
  }

  /** Says how many of the rows are training rows, if that is a substantial share. */
  public Optional<String> overlap() {
    String share =
        trainingShare == 1
            ? "the rows"
            : "about " + Math.round(100 * trainingShare) + "% of the rows";
    return Optional.of(share + " are training rows, which the model was fitted on")
        .filter(found -> trainingShare > 0);
  }

  /** What deserved one when the model was trained. */
  public List<String> trainingWarnings() {
    return model.provenance().review().warnings();
  }

  public RankedRows.Confusion confusion() {
    return ranking.confusion(model.threshold());
  }

  /**
   * Returns a confusion matrix for the positive label and then for the negative one, each with that
   * label as the positive class.
   */
  public Map<String, RankedRows.Confusion> byLabel() {
    var both = new LinkedHashMap<String, RankedRows.Confusion>();
    both.put(label.positive(), confusion());
    both.put(label.negative(), confusion().mirrored());
    return both;
  }

  /** Returns a row of headings, and one of outcomes for each label as the function shows it. */
  public List<List<String>> outcomes(UnaryOperator<String> shown) {
    var rows = new ArrayList<List<String>>();
    rows.add(List.of("Label", "Rows right", "Rows wrong", "Precision", "Recall"));
    byLabel()
        .forEach(
            (value, of) ->
                rows.add(
                    List.of(
                        shown.apply(value),
                        amount(of.truePositives()),
                        amount(of.falseNegatives()),
                        MetricsTable.cell(of.precision()),
                        MetricsTable.cell(of.recall()))));
    return rows;
  }

  public String text() {
    var text = new Formatter(Locale.ROOT);
    text.format(
        "%s\n%sAccuracy %s at threshold %s.\n\n",
        metrics.table(kindOfRows() + " rows"),
        metrics.decisions(model.threshold()),
        MetricsTable.cell(confusion().accuracy()),
        model.threshold());

    outcomes(value -> UserText.printable(value, LONGEST_LABEL))
        .forEach(cells -> text.format("%-20s %12s %12s %10s %7s\n", cells.toArray()));
    int trees = lossAfterEachTree.length;
    if (trees > 0) {
      text.format(
          "\nLog loss after tree %s\n",
          IntStream.range(0, LOSSES_SHOWN)
              .map(step -> step * (trees - 1) / (LOSSES_SHOWN - 1))
              .distinct()
              .mapToObj(tree -> (tree + 1) + ": " + MetricsTable.cell(lossAfterEachTree[tree]))
              .collect(Collectors.joining(", ")));
    }
    return text.toString();
  }

  public ObjectNode json() {
    ObjectNode json = metrics.json();
    RankedRows.Confusion confusion = confusion();
    json.put("kindOfRows", kindOfRows())
        .put("trainingShare", trainingShare)
        .put("prAuc", MetricsTable.defined(ranking.averagePrecision()))
        .put("threshold", model.threshold())
        .put("accuracy", MetricsTable.defined(confusion.accuracy()));
    json.set("confusion", MetricsTable.json(confusion));
    ObjectNode labels = json.putObject("labels");
    byLabel()
        .forEach(
            (value, outcomes) ->
                labels
                    .putObject(value)
                    .put("precision", MetricsTable.defined(outcomes.precision()))
                    .put("recall", MetricsTable.defined(outcomes.recall())));
    json.set("intervals", metrics.intervalsJson());
    warnings().forEach(json.putArray("warnings")::add);
    trainingWarnings().forEach(json.putArray("trainingWarnings")::add);
    ArrayNode losses = json.putArray("lossAfterEachTree");
    Arrays.stream(lossAfterEachTree).forEach(loss -> losses.add(MetricsTable.defined(loss)));
    return json;
  }

  /** Formats a count of rows, or a sum of weights. */
  private static String amount(double weight) {
    return String.format(Locale.ROOT, weight == Math.rint(weight) ? "%,.0f" : "%,.2f", weight);
  }
}
