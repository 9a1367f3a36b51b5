package io.leafcast.trainer.internal.dataset;

import static java.util.Objects.requireNonNull;

import io.leafcast.LeafcastException;
import io.leafcast.ProgressListener;
import io.leafcast.data.internal.binding.AbsentColumns;
import io.leafcast.data.internal.binding.LabelledRows;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.data.internal.shards.Shards;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.WithoutFooter;
import io.leafcast.history.internal.files.HistorySettings;
import io.leafcast.importer.internal.booster.ImportSettings;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.expression.Formula;
import io.leafcast.model.internal.features.FeatureLayout;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.report.internal.evaluation.ThresholdGoal;
import io.leafcast.report.internal.evaluation.ThresholdSettings;
import io.leafcast.report.internal.evaluation.Traffic;
import io.leafcast.trainer.internal.examples.Example;
import io.leafcast.trainer.internal.examples.ExampleReader;
import io.leafcast.trainer.internal.examples.Examples;
import io.leafcast.trainer.internal.examples.Fold;
import io.leafcast.trainer.internal.inference.ColumnNotes;
import io.leafcast.trainer.internal.maturity.LabelMaturity;
import io.leafcast.trainer.internal.spark.SparkSettings;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Surveys a table and computes its history once, and then reads it as a {@link Dataset}. */
public final class DatasetReader {
  private static final double MOST_VALIDATION_ROWS = 50_000;

  private final TrainingInput input;
  private final @Nullable Features given;
  private final Settings settings;
  private final ProgressListener listener;
  private final ColumnRoles roles;
  private final TableSurvey survey;
  private final @Nullable HistoryDefinition history;
  private final List<Formula> formulas;
  private final Splitter splitter;

  /** The settings, with the label delay that the folds keep. */
  private final Settings rehearsal;

  private final @Nullable LabelMaturity maturity;
  private @Nullable Read last;

  /** The rows of the data, and those of a test file. */
  private record Read(
      Vocabularies found, Shards<List<Example>> data, @Nullable Shards<List<Example>> test) {}

  /** If features are given, as for imported trees, only the label is inferred. */
  public DatasetReader(
      TrainingInput rows, @Nullable Features given, Settings asked, ProgressListener listener) {
    this.given = given;
    this.listener = listener;
    asked.refuseBoth(SplitSettings.TEST, SplitSettings.TEST_SHARE);
    asked.refuseBoth(SplitSettings.VALIDATION_COLUMN, SplitSettings.VALIDATION_SHARE);
    ThresholdSettings.requireLosses(
        asked.get(ThresholdSettings.THRESHOLD), asked.has(ThresholdSettings.LOSS_COLUMN));
    asked
        .find(ThresholdSettings.LOSS_COLUMN)
        .ifPresent(
            name ->
                new ColumnNames(rows.data().schema())
                    .require(name, ThresholdSettings.LOSS_COLUMN.flag()));
    var prepared = new PreparedRows(rows, given == null, asked, listener);
    settings = prepared.settings;
    roles = prepared.roles;
    survey = prepared.survey();
    history = prepared.history();
    formulas = prepared.formulas();
    maturity =
        settings.has(HistorySettings.LABEL_TIME)
            ? LabelMaturity.of(rows.data(), survey.rows(), survey.label(), survey.time(), settings)
            : null;
    TrainingInput all = prepared.input();
    if (maturity == null) {
      input = all;
      rehearsal = settings;
    } else {
      input = new TrainingInput(maturity.thinned(all.data()), all.test(), all.history());
      long delay = Math.max(maturity.usualDelay(), SplitSettings.labelDelay(settings));
      rehearsal = settings.with(HistorySettings.LABEL_DELAY, Spans.text(delay));
      listener.note(
          "Labels: half of the positives are known within %s, and 99%% within %s, which is the model's label wait. Where some are still to come, as large a share of the negatives is left out."
              .formatted(Spans.text(maturity.usualDelay()), labelWait().orElseThrow()));
    }

    splitter =
        Splitter.of(
            input,
            roles,
            survey,
            SplitUnits.of(input.data(), roles, survey, given, listener),
            rehearsal);
  }

  /** Training reads their values as columns, and the finished model computes them itself. */
  public List<Formula> formulas() {
    return formulas;
  }

  /** The threshold's goal, with a count of alerts turned into a share of the rows. */
  public ThresholdGoal thresholdGoal() {
    ThresholdGoal goal = settings.get(ThresholdSettings.THRESHOLD);
    if (goal.kind() != ThresholdGoal.Kind.ALERTS_A_DAY || survey.time() == null) {
      return goal.forTraffic(Double.NaN);
    }
    double[] times =
        splitter
            .times()
            .sample(input.data(), roles.time(), Splitter.TIMES_SAMPLED / (double) survey.rows());
    return goal.forTraffic((double) survey.rows() / Traffic.days(times));
  }

  /** The label wait that the labels' own times suggest. */
  public Optional<String> labelWait() {
    return Optional.ofNullable(maturity).map(found -> Spans.text(found.suggestedWait()));
  }

  public Dataset read() {
    Vocabularies found =
        given == null
            ? Vocabularies.of(input.data(), survey, roles, splitter, settings, listener)
            : new Vocabularies(given.columns(), Map.of());
    Features features = features(found);
    ColumnNotes.write(features, survey.leftOut().keySet(), listener);
    FeatureRow buffer = new FeatureLayout(features, survey.label()).newRow(null);
    List<Table> tables = input.tables().stream().map(ShardedTable::schema).toList();
    AbsentColumns absent = AbsentColumns.of(settings);
    tables.forEach(each -> LabelledRows.check(each, buffer, survey.label(), absent));
    tables.stream()
        .skip(given == null ? 1 : 0)
        .forEach(each -> absent.check(each, features, Provenance.UNKNOWN));
    WithoutFooter.leftOut(input.data().schema()).ifPresent(listener::warning);
    String losses = settings.find(ThresholdSettings.LOSS_COLUMN).orElse(null);
    ShardedTable test = input.test();
    last =
        new Read(
            found,
            new ExampleReader(features, survey.label(), splitter::place, losses).read(input.data()),
            test == null
                ? null
                : new ExampleReader(features, survey.label(), ExampleReader.Placement.TO_TEST, null)
                    .read(test));
    Dataset data = dataset(last, listener);
    if (data.timeline() != null && !data.folds().isEmpty()) {
      listener.note("Validation: " + data.timeline().describe(data.folds().size()));
    }
    data.constraints().describe().ifPresent(listener::note);
    return data;
  }

  /**
   * Returns what {@link #read} gave, as if some columns had been ignored. It also lets go of the
   * rows that were kept for that, so it is called once.
   */
  public Dataset without(Dataset data, Collection<String> columns) {
    Read whole = requireNonNull(last);
    last = null;
    if (columns.isEmpty()) {
      return data;
    }
    data.release();
    Vocabularies found = whole.found().without(columns);
    Features all = features(whole.found());
    Features some = features(found);
    return dataset(
        new Read(
            found,
            ExampleReader.narrowed(whole.data(), all, some),
            whole.test() == null ? null : ExampleReader.narrowed(whole.test(), all, some)),
        ProgressListener.SILENT);
  }

  private Features features(Vocabularies found) {
    Table schema = input.data().schema();
    boolean absentIsZero =
        ImportSettings.absentIsZero(settings, schema.shape() == Table.Shape.SPARSE);
    return given == null
        ? new Features(found.columns(), absentIsZero, List.of(), survey.rules(), history)
        : roles.check(given, schema);
  }

  private Dataset dataset(Read read, ProgressListener notes) {
    Features features = features(read.found());
    Examples all = Examples.of(read.data().cached());
    if (history != null && maturity == null && all.rows() < survey.labelled()) {
      notes.note(
          "Retries: "
              + UserText.count(survey.labelled() - all.rows(), "row")
              + " left out for having the id of an earlier row");
    }
    Shards<List<Example>> testRows =
        read.test() == null
            ? all.where(row -> row.foldPosition() == Example.TEST).shards()
            : read.test();
    Examples test = Examples.of(testRows.cached());
    Dataset.FittingRows sample = sample(all, row -> row.foldPosition() != Example.TEST);
    Examples training = sample.rows();
    checkBothLabels(training, survey.label());
    boolean isMarked = settings.has(SplitSettings.VALIDATION_COLUMN);
    boolean addsNewest = splitter.isByTime() && read.test() == null && test.rows() > 0;
    Dataset.FittingRows saved =
        addsNewest || isMarked
            ? sample(
                all,
                row ->
                    row.foldPosition() == Example.TEST
                        ? addsNewest
                        : !isMarked || row.foldPosition() != 0)
            : sample;
    all.shards().release();

    double share = validationShare(training);
    Timeline timeline =
        splitter.isByTime() ? Timeline.of(training, splitter, share, rehearsal) : null;
    List<String> inputs = survey.inputs().stream().map(each -> each.column().name()).toList();
    return new Dataset(
        input.data().schema(),
        inputs,
        features,
        read.found().common(),
        survey.label(),
        sample.baseRate(),
        training,
        timeline == null ? folds(training, share) : timeline.folds(training),
        test,
        timeline == null ? saved.rows() : timeline.beforeTest(training),
        saved,
        splitter.units().joinsRows(),
        timeline,
        survey.leftOut(),
        Constraints.of(inputs, features, formulas, settings));
  }

  private double validationShare(Examples training) {
    double share = settings.get(SplitSettings.VALIDATION_SHARE);
    return settings.has(SplitSettings.VALIDATION_SHARE)
        ? share
        : Math.min(share, MOST_VALIDATION_ROWS / training.rows());
  }

  /**
   * Small data is cross-validated, since one validation set would be too noisy. Larger data is too
   * unless the effort is low or Spark does the work.
   */
  private List<Fold> folds(Examples training, double share) {
    boolean isQuick =
        settings.get(SparkSettings.ENGINE).equals(SparkSettings.LOCAL)
            && settings.get(Effort.SETTING) != Effort.LOW;
    long mostRows = isQuick ? Dataset.LARGE_ROW_COUNT : Dataset.SMALL_ROW_COUNT;
    return Fold.of(
        training,
        share,
        !settings.has(SplitSettings.VALIDATION_COLUMN) && training.rows() < mostRows);
  }

  /** Returns the wanted rows after negative downsampling, with weights scaled to a mean of 1. */
  private Dataset.FittingRows sample(Examples all, Examples.RowFilter wanted) {
    Examples rows = all.where(row -> row.weight() > 0 && wanted.test(row));
    long seed = settings.get(SplitSettings.SEED);
    double rate = settings.get(SplitSettings.NEGATIVE_RATE);
    double weightFactor = rows.rows() / rows.weight();
    Examples.RowFilter isKept = row -> row.positive() || row.uniformHash(~seed) < rate;
    Shards<List<Example>> sampled =
        rows.shards()
            .map(
                shard ->
                    shard.stream()
                        .filter(isKept)
                        .map(row -> row.withWeight(row.weight() * weightFactor))
                        .toList());
    return new Dataset.FittingRows(Examples.of(sampled.cached()), rows.rate());
  }

  /** Requires two rows of each label, so that every fold has at least one to fit on. */
  private static void checkBothLabels(Examples training, Label label) {
    if (training.minorityCount() < 2) {
      throw new LeafcastException(
          String.format(
              Locale.ROOT,
              "the label %s is %s in %d of the training rows, and needs each value at least twice;"
                  + " add rows",
              label.column(),
              UserText.quote(
                  training.minorityCount() == training.positives()
                      ? label.positive()
                      : label.negative()),
              training.minorityCount()));
    }
  }
}
