package io.leafcast.trainer.internal.backtest;

import io.leafcast.LeafcastException;
import io.leafcast.ProgressListener;
import io.leafcast.WrongCallException;
import io.leafcast.data.internal.binding.AbsentColumns;
import io.leafcast.data.internal.settings.Setting;
import io.leafcast.data.internal.settings.SettingGroup;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.settings.ValueSettings;
import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.data.internal.table.Table;
import io.leafcast.history.internal.files.HistorySettings;
import io.leafcast.history.internal.files.HistoryTable;
import io.leafcast.history.internal.files.LocalHistory;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.Model;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.model.internal.times.TimeFormat;
import io.leafcast.model.internal.times.TimeReader;
import io.leafcast.report.internal.evaluation.BacktestFigures;
import io.leafcast.report.internal.evaluation.Evaluation;
import io.leafcast.trainer.internal.dataset.SplitSettings;
import io.leafcast.trainer.internal.dataset.TrainingInput;
import io.leafcast.trainer.internal.inference.RowTimes;
import io.leafcast.trainer.internal.spark.SparkSettings;
import io.leafcast.trainer.internal.training.Training;
import io.leafcast.trainer.internal.training.TrainingSettings;
import io.leafcast.trainer.internal.trees.LocalBoosting;
import java.time.Instant;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Trains before each period on what was known by then, and measures on the period. An event's
 * history depends only on what came before it, so it is computed once, over all rows.
 */
public final class Backtest {
  public static final Setting<Long> EVERY =
      Setting.of(
              "every",
              "DURATION",
              Spans::parse,
              "The length of a period, and so how often the model is retrained.")
          .byDefault("7d");
  public static final Setting<String> FROM =
      Setting.text(
          "from",
          "TIME",
          "The start of the first period, such as 2026-03-01. Default: halfway through the rows.");
  public static final List<SettingGroup> SETTINGS =
      Stream.concat(
              Stream.of(SettingGroup.of("Periods", EVERY, FROM)),
              TrainingSettings.GROUPS.stream()
                  .filter(group -> !group.equals(SparkSettings.FOR_TRAINING)))
          .toList();

  private static final int MOST_PERIODS = 200;

  private final Table table;
  private final Settings settings;
  private final ProgressListener listener;
  private final RowTimeline timeline;
  private final Map<HistoryDefinition, HistoryTable> histories = new HashMap<>();
  private final Set<String> warned = new HashSet<>();

  private Backtest(Table data, Settings settings, ProgressListener listener) {
    this.settings = settings;
    this.listener = listener;
    listener.progress("Reading", 0);
    table = KeptRows.of(data);
    TrainingInput.Outline outline = TrainingInput.local(table, null).outline(settings);
    if (outline.time() == null) {
      throw RowTimes.needsUnit("a backtest");
    }
    timeline = new RowTimeline(table, outline.time(), outline.label(), settings);
  }

  public static BacktestFigures run(Table data, Settings settings, ProgressListener listener) {
    if (!settings.has(SplitSettings.TIME_COLUMN)) {
      throw new WrongCallException(
          "a backtest goes through the rows by their time; name its column with --time-column");
    }
    settings.refuse(
        List.of(SplitSettings.TEST),
        "does not go with a backtest, whose periods are its test rows");
    return new Backtest(data, settings, listener).run();
  }

  private BacktestFigures run() {
    long every = settings.get(EVERY);
    ZoneId zone = ValueSettings.rules(settings).zone();
    long start = start(every, zone);
    long count = Math.floorDiv((long) timeline.last - start, every) + 1;
    if (count < 1 || count > MOST_PERIODS) {
      throw new WrongCallException(
          "the rows end at %s, which leaves %d periods of %s, and a backtest takes 1 to %d; give another --from or --every"
              .formatted(
                  Instant.ofEpochMilli((long) timeline.last),
                  Math.max(0, count),
                  Spans.text(every),
                  MOST_PERIODS));
    }
    if (HistorySettings.labelDelay(settings).isEmpty()) {
      listener.note(
          "Labels count as known at once; if they take time, pass --label-delay or --label-time");
    }
    var periods = new ArrayList<BacktestFigures.Period>();
    Model frozen = null;
    for (long from = start; from < start + count * every; from += every) {
      RowTimeline.Part period = timeline.between((double) from, (double) (from + every));
      if (period.places().length > 0) {
        listener.progress("Period %d of %d".formatted((from - start) / every + 1, count), 0);
        RowTimeline.Part known = timeline.knownAt(from);
        Model model = train(known, from);
        Evaluation own = evaluate(model, period);
        for (String warning : model.definition().provenance().review().warnings()) {
          // One of each kind, whatever its figures.
          if (warned.add(warning.replaceAll("[\\d.,%]+", ""))) {
            listener.warning(
                "the model for the period from %s: %s"
                    .formatted(Instant.ofEpochMilli(from), warning));
          }
        }
        periods.add(
            new BacktestFigures.Period(
                Instant.ofEpochMilli(from),
                Instant.ofEpochMilli(from + every),
                Instant.ofEpochMilli(timeline.trainedUntil(from)),
                known.places().length,
                own,
                frozen == null ? own : evaluate(frozen, period)));
        frozen = frozen == null ? model : frozen;
      }
    }
    if (settings.has(HistorySettings.LABEL_TIME)) {
      listener.note(
          "A period is measured by the labels that the file has, so the newest ones lack the"
              + " positives that are still to come");
    }
    return new BacktestFigures(table.name(), every, zone, periods);
  }

  /** By default at a midnight, or for short periods at a full hour. */
  private long start(long every, ZoneId zone) {
    Optional<String> given = settings.find(FROM);
    if (given.isEmpty()) {
      return Instant.ofEpochMilli((long) ((timeline.first + timeline.last) / 2))
          .atZone(zone)
          .truncatedTo(
              every >= Spans.DAY
                  ? ChronoUnit.DAYS
                  : every >= Spans.HOUR ? ChronoUnit.HOURS : ChronoUnit.MINUTES)
          .toInstant()
          .toEpochMilli();
    }
    double millis = new TimeReader(TimeFormat.INFERRED, zone).millis(given.get());
    if (Double.isNaN(millis)) {
      throw new WrongCallException(
          "--from is %s, but must be a time like 2026-03-01 or 2026-03-01T09:00:00"
              .formatted(UserText.quote(given.get())));
    }
    return (long) millis;
  }

  private Model train(RowTimeline.Part known, long now) {
    var shared =
        new LocalHistory() {
          @Override
          public List<ShardedTable> add(
              HistoryDefinition history,
              List<ShardedTable> given,
              Settings same,
              Consumer<String> warnings) {
            return List.of(
                ShardedTable.of(
                    historyOf(history).ofSome(given.get(0).whole(), row -> known.places()[row])));
          }
        };
    try {
      return Training.train(
          new TrainingInput(ShardedTable.of(known.rows()), null, shared),
          settings,
          () -> new LocalBoosting(settings),
          ProgressListener.SILENT);
    } catch (WrongCallException wrong) {
      throw wrong;
    } catch (LeafcastException failure) {
      throw new LeafcastException(
          "for the period from %s, %s; with a later --from there are more rows to train on"
              .formatted(Instant.ofEpochMilli(now), failure.getMessage()),
          failure);
    }
  }

  private Evaluation evaluate(Model model, RowTimeline.Part period) {
    HistoryDefinition family = model.definition().historyFamily();
    Table rows =
        family == null
            ? period.rows()
            : historyOf(family).ofSome(period.rows(), row -> period.places()[row]);
    return Evaluation.of(
        model,
        rows,
        Settings.NONE.withAll(AbsentColumns.SETTING, settings.all(AbsentColumns.SETTING)),
        warning -> {});
  }

  /** A later period's rows can change the definition, as when they first show ties. */
  private HistoryTable historyOf(HistoryDefinition history) {
    return histories.computeIfAbsent(
        history,
        first ->
            (HistoryTable)
                new LocalHistory()
                    .add(
                        history,
                        List.of(ShardedTable.of(table)),
                        settings.with(
                            HistorySettings.ID_FIELD, HistorySettings.idField(settings, table)),
                        warning -> {
                          if (warned.add(warning)) {
                            listener.warning(warning);
                          }
                        })
                    .get(0)
                    .whole());
  }
}
