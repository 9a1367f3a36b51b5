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
import java.util.HashMap;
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
    double trainingShare,
    Stakes stakes) {
  /** The parameter with the threshold of the figures, where it is not the saved model's. */
  public static final String MEASURED_THRESHOLD = "measuredThreshold";

  /** The settings that an evaluation takes. */
  public static final List<SettingGroup> SETTINGS =
      List.of(
          Labels.SETTINGS,
          ReadSettings.GROUP,
          AbsentColumns.GROUP,
          ValueSettings.FOR_SCORING,
          HistorySettings.FOR_SCORING);

  /** With those for trying a threshold, which a gate does not take. */
  public static final List<SettingGroup> ALL_SETTINGS =
      Stream.concat(SETTINGS.stream(), Stream.of(ThresholdSettings.FOR_EVALUATING)).toList();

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
    SideColumns side = SideColumns.of(table, definition, settings);
    ThresholdSettings.requireLosses(settings.get(ThresholdSettings.THRESHOLD), side.loss() != null);
    QualitySums sums = QualitySums.of(labelled, scored, definition, label, side);
    QualityAccumulator trees = sums.trees();
    QualityAccumulator combined = sums.combined();
    scored.warnings().forEach(warnings);
    LabelSurvey.leftOut(labelled.blank(), label.column()).ifPresent(warnings);
    RankedRows ranking = combined.ranking();
    if (ranking.margins().length == 0) {
      throw new LeafcastException(table.name() + " has no rows to measure on");
    }
    double weight = ranking.weight();
    long rows = combined.figures(Double.NaN).rows();
    double[] times = sums.times().build().toArray();
    // Rows with no label raise alerts too. Times that cannot be read would leave days out.
    double rowsADay =
        times.length < 0.99 * (double) rows
            ? Double.NaN
            : (double) (rows + labelled.blank()) / Traffic.days(times);
    if (settings.has(ThresholdSettings.THRESHOLD)) {
      definition = withThreshold(definition, settings, ranking, rowsADay);
    }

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
        sums.overlap().share(),
        new Stakes(
            side.loss(),
            reviewCost(definition).or(() -> reviewCost(model.definition())).orElse(0.0),
            rowsADay));
  }

  /** The model with the threshold that meets the settings' goal on these rows. */
  private static ModelDefinition withThreshold(
      ModelDefinition model, Settings settings, RankedRows rows, double rowsADay) {
    ThresholdGoal goal = settings.get(ThresholdSettings.THRESHOLD);
    double threshold =
        goal.forTraffic(rowsADay)
            .on(rows)
            .orElseThrow(
                () ->
                    new LeafcastException(
                        "no threshold gives %s on these rows; ask for another --threshold"
                            .formatted(goal.text())));
    var parameters = new HashMap<String, String>();
    parameters.put(
        "threshold",
        requireNonNull(settings.given().get(ThresholdSettings.THRESHOLD.name())).get(0));
    settings
        .find(ThresholdSettings.LOSS_COLUMN)
        .ifPresent(column -> parameters.put("lossColumn", column));
    // The figures from training stay those of the threshold that they were measured at.
    parameters.put(
        MEASURED_THRESHOLD,
        model
            .provenance()
            .parameters()
            .getOrDefault(MEASURED_THRESHOLD, Double.toString(model.threshold())));
    return model.with(threshold, model.provenance().withParameters(parameters));
  }

  private static Optional<Double> reviewCost(ModelDefinition model) {
    return Optional.ofNullable(model.provenance().parameters().get("threshold"))
        .map(ThresholdGoal::parse)
        .filter(goal -> goal.kind() == ThresholdGoal.Kind.COST)
        .map(ThresholdGoal::value);
  }

  /**
   * The model to save with its threshold. One that was chosen on training rows would not hold on
   * others.
   */
  public Model chosen() {
    if (overlap().isPresent()) {
      throw new LeafcastException(
          overlap().get() + ", so a threshold from them would not hold; choose it on later rows");
    }
    return new Model(model);
  }

  /** What the model's threshold does. */
  public Stakes.Outcome outcome() {
    return stakes.at(model.threshold(), ranking);
  }

  /** What that and other thresholds would do. */
  public List<Stakes.Outcome> choices() {
    return stakes.choices(model.threshold(), ranking);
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
    if (stakes.lossColumn() != null || Double.isFinite(stakes.rowsADay())) {
      text.format("\n%s", MetricsTable.aligned(stakes.table(List.of(outcome()))));
    }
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
    json.set("atThreshold", outcome().json());
    json.putArray("thresholds").addAll(choices().stream().map(Stakes.Outcome::json).toList());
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
