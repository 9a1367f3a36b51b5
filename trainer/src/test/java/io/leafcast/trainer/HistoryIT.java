package io.leafcast.trainer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.leafcast.ProgressListener;
import io.leafcast.WrongCallException;
import io.leafcast.data.internal.binding.AbsentColumns;
import io.leafcast.data.internal.binding.ModelTables;
import io.leafcast.data.internal.open.Tables;
import io.leafcast.data.internal.sample.PaymentStream;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.settings.SettingsFile;
import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.history.History;
import io.leafcast.history.internal.files.HistorySettings;
import io.leafcast.history.internal.files.LocalHistory;
import io.leafcast.model.Model;
import io.leafcast.model.Scorer;
import io.leafcast.model.internal.history.Aggregation;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryFeature;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.model.internal.times.TimeFormat;
import io.leafcast.model.internal.values.ValueRules;
import io.leafcast.report.internal.predictions.Predictions;
import io.leafcast.trainer.internal.training.LocalTraining;
import io.leafcast.trainer.internal.training.TrainingSettings;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HistoryIT {
  private static final String BRIEF =
      "--label=fraud --time-column=time --rounds=20 --depth=3 --iterations=10 ";
  private static final String BY_KEYS = "--history-by=card --history-by=terminal --label-delay=1d";

  @TempDir static Path folder;
  private static Path past;
  private static Path today;
  private static Model model;

  @BeforeAll
  static void train() {
    var payments = new PaymentStream(1, 200);
    past = payments.write(folder.resolve("past.csv"), 12_000);
    today = payments.write(folder.resolve("today.csv"), 3_000);
    model = Flags.train(past, (BRIEF + BY_KEYS).split(" "));
  }

  private static List<Double> predict(
      Model scorer, Path data, List<String> warnings, Path... earlier) {
    Settings settings = Settings.NONE.withAll(HistorySettings.PAST, List.of(earlier));
    var out = new StringWriter();
    new Predictions(
            scorer, new Predictions.Content("m", null, false, false, 0, false), AbsentColumns.NONE)
        .write(
            LocalHistory.toScore(
                scorer, ModelTables.open(scorer, List.of(data), settings), settings, warnings::add),
            new PrintWriter(out),
            warnings::add);
    return out.toString()
        .lines()
        .map(line -> Double.valueOf(line.replaceAll(".*\"probability\":([^,]*),.*", "$1")))
        .toList();
  }

  private static Stream<Map<String, String>> rows(Path file) throws IOException {
    return Files.readAllLines(file).stream()
        .skip(1)
        .map(line -> line.split(","))
        .map(
            cells ->
                IntStream.range(0, cells.length)
                    .boxed()
                    .collect(Collectors.toMap(PaymentStream.COLUMNS::get, cell -> cells[cell])));
  }

  @Test
  void historyFindsFraudThatNoPaymentShowsAndKeepsOnlyWhatItUses() {
    double without =
        new TrainingResult(Flags.train(past, BRIEF.split(" "))).combined().normalizedEntropy();

    assertThat(new TrainingResult(model).combined().normalizedEntropy()).isLessThan(0.8 * without);
    assertThat(model.historyColumns()).contains("count by card over 1h").hasSizeLessThan(42);
    assertThat(model.columns()).containsAll(model.historyColumns());
  }

  /** A card pays 17 times a week, but a tenth of all rows lie in the first three days. */
  @Test
  void driftIsMeasuredAgainstRowsWhoseHistoryHasFilled() {
    assertThat(
            model.historyColumns().stream()
                .filter(name -> name.matches("count by card over (7|30)d")))
        .isNotEmpty()
        .allSatisfy(
            name ->
                assertThat(model.definition().provenance().columns().get(name).edges()[0])
                    .isGreaterThan(9));
  }

  @Test
  void aLabelThatTheHistoryCannotCountIsRefusedWithItsLine() throws IOException {
    List<String> lines = new ArrayList<>(Files.readAllLines(past));
    String[] cells = lines.get(5).split(",");
    cells[PaymentStream.COLUMNS.indexOf("fraud")] = "chargeback";
    lines.set(5, String.join(",", cells));
    Path respelled = Files.write(folder.resolve("respelled.csv"), lines);

    assertThatThrownBy(() -> predict(model, today, new ArrayList<>(), respelled))
        .hasMessageContainingAll("respelled.csv line 6", "chargeback");
  }

  @Test
  void aPreviousValueOfNaIsACategoryWhereItsColumnsIs() throws IOException {
    var random = new Random(1);
    List<String> countries =
        random.ints(1501, 0, 3).mapToObj(List.of("", "NA", "DE")::get).toList();
    Path file =
        GeneratedRows.write(
            folder.resolve("na.csv"),
            "time,card,country,fraud",
            1500,
            row ->
                "%s,c1,%s,%d"
                    .formatted(
                        Instant.ofEpochSecond(1_700_000_000L + 60L * row),
                        countries.get(row + 1),
                        lastValue(countries.subList(1, row + 1)).equals("NA") ? 1 : 0));

    Model trained =
        Flags.train(
            file,
            "--label=fraud",
            "--time-column=time",
            "--rounds=5",
            "--history=previous(country) by card over 1d");

    assertThat(new TrainingResult(trained).combined().auc()).isOne();
  }

  private static String lastValue(List<String> cells) {
    return cells.stream().reduce("", (last, cell) -> cell.isEmpty() ? last : cell);
  }

  @Test
  void predictGivesTheScoresOfAProgramThatSeesTheRowsInOrder() throws IOException {
    Model loaded = Model.fromBytes(model.toBytes());
    History history = History.of(loaded);
    Scorer scorer = loaded.newScorer();
    rows(past).forEach(history::enrich);
    var warnings = new ArrayList<String>();

    assertThat(predict(loaded, today, warnings, past))
        .isEqualTo(
            rows(today).map(row -> scorer.score(history.enrich(row)).probability()).toList());
    assertThat(warnings).noneMatch(warning -> warning.contains("--past"));
  }

  @Test
  void predictKeepsTheOrderOfAFileThatIsNotSortedByTime() throws IOException {
    List<String> lines = Files.readAllLines(today);
    List<Double> sorted = predict(model, today, new ArrayList<>(), past);
    // Rows of one day stay in their order, since that decides ties.
    List<Integer> order =
        IntStream.range(1, lines.size())
            .boxed()
            .sorted(
                Comparator.comparing((Integer row) -> lines.get(row).split(",")[1].substring(0, 10))
                    .reversed())
            .toList();
    Path mixed =
        Files.write(
            folder.resolve("mixed.csv"),
            Stream.concat(Stream.of(0), order.stream()).map(lines::get).toList());

    assertThat(predict(model, mixed, new ArrayList<>(), past))
        .isEqualTo(order.stream().map(row -> sorted.get(row - 1)).toList());
  }

  @Test
  void saysWhenThePastIsAbsentAndWhenAKeyIsMissing() throws IOException {
    var warnings = new ArrayList<String>();
    predict(
        model,
        Files.writeString(
            folder.resolve("gap.csv"), "time,card,terminal,amount\n2026-03-01,,t,5\n"),
        warnings);

    assertThat(String.join("\n", warnings))
        .contains(
            "--past takes earlier rows", "1 of 1 rows lack a key", "no row has the label fraud");
  }

  @Test
  void yamlListsFeaturesByNameOrByTheirParts() throws IOException {
    Path config =
        Files.writeString(
            folder.resolve("history.yml"),
            """
            history:
              - count by CARD over 60m
              - {key: [card, terminal], window: 7d, function: max, column: amount, filter: terminal=terminal-1}
              - {key: card, window: 1d, function: previous, column: terminal}
            """);
    Settings settings =
        SettingsFile.read(config, TrainingSettings.GROUPS)
            .overriddenBy(Flags.settings(BRIEF.split(" ")));

    assertThat(settings.all(HistorySettings.FEATURES).stream().map(HistoryFeature::name))
        .containsExactly(
            "count by CARD over 1h",
            "max(amount) by card+terminal over 7d where terminal=terminal-1",
            "previous(terminal) by card over 1d");
    assertThat(
            LocalTraining.train(List.of(past), settings, ProgressListener.SILENT).historyColumns())
        .contains("count by card over 1h", "previous(terminal) by card over 1d");
  }

  @Test
  void saysWhichFilterPassesNoRow() {
    var warnings = new ArrayList<String>();
    HistoryDefinition history =
        new HistoryDefinition(
            "time",
            TimeFormat.INFERRED,
            Map.of(),
            List.of(),
            ValueRules.DEFAULT,
            null,
            Stream.of("terminal-1", "TERMINAL-1")
                .map(
                    value ->
                        new HistoryFeature(
                            Aggregation.COUNT,
                            null,
                            List.of("card"),
                            Spans.DAY,
                            new HistoryFeature.Filter("terminal", value)))
                .toList(),
            false,
            Map.of(),
            List.of());

    new LocalHistory()
        .add(history, List.of(ShardedTable.of(Tables.open(today))), Settings.NONE, warnings::add);

    assertThat(warnings)
        .singleElement()
        .asString()
        .startsWith("no row has \"TERMINAL-1\" in terminal");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--history-by=card | --history-by needs --time-column",
        "--label-delay=1d | --label-delay needs --time-column",
        "--time-column=time;--history-by=crad | did you mean \"card\"",
        "--time-column=id;--history-by=card | --time-format epoch-seconds",
        "--time-column=time;--history=mean(fraud) by card over 1d | reads the label",
        "--time-column=time;--history=mean(terminal) by card over 1d | needs a column of numbers",
        "--time-column=time;--history=positives by card over 1d | needs --label-delay",
        "--time-column=time;--label-delay=7d;--history=positives by card over 1m | too short a"
            + " window",
        "--time-column=time;--history=count by card over 9999d | from 1s to 3660d",
        "--time-column=time;--history=median(amount) by card over 1d | one of count, sum"
      })
  void refusesWhatItCannotCompute(String flags, String message) {
    assertThatThrownBy(() -> Flags.train(today, ("--label=fraud;" + flags).split(";")))
        .isInstanceOf(WrongCallException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aScoresOwnFeaturesAreScoredAsTheyWereServed() throws IOException {
    History history = History.of(model);
    rows(past).forEach(history::enrich);
    List<Map<String, Object>> served = rows(today).map(history::enrich).skip(2990).toList();
    var json = new ObjectMapper();
    Path file =
        Files.write(
            folder.resolve("served.jsonl"),
            served.stream().map(row -> json.valueToTree(row).toString()).toList());

    assertThat(predict(model, file, new ArrayList<>()))
        .isEqualTo(served.stream().map(row -> model.newScorer().score(row).probability()).toList());
  }

  @Test
  void aRowThatRepeatsAnIdIsNeitherCountedNorTrainedOn() throws IOException {
    List<String> lines = Files.readAllLines(today);
    var retried = new ArrayList<>(lines);
    retried.addAll(lines.subList(100, 110));
    Path twice = Files.write(folder.resolve("twice.csv"), retried);
    Model withIds = Flags.train(twice, (BRIEF + BY_KEYS + " --id-field=id").split(" "));

    List<Double> once = predict(withIds, today, new ArrayList<>(), past);
    assertThat(predict(withIds, twice, new ArrayList<>(), past))
        .isEqualTo(Stream.concat(once.stream(), once.subList(99, 109).stream()).toList());
    assertThat(withIds.definition().provenance().rows()).containsEntry("training", 3000L);
  }
}
