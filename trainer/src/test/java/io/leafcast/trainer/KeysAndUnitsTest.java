package io.leafcast.trainer;

import static io.leafcast.trainer.SameValuesTest.predicted;
import static io.leafcast.trainer.SameValuesTest.sent;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.data.internal.binding.ModelTables;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.table.Table;
import io.leafcast.history.History;
import io.leafcast.history.internal.files.LocalHistory;
import io.leafcast.model.Model;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Keys, categories, durations and currencies, from a training file to a later row's score. */
class KeysAndUnitsTest {
  private static final String COUNT = "count by card over 1d";
  private static final int ROWS = 300;

  @TempDir Path folder;

  private static Model train(Path file, String... flags) {
    return Flags.train(
        file,
        Stream.concat(
                Stream.of("--label=y", "--rounds=4", "--depth=2", "--validation-share=0"),
                Stream.of(flags))
            .toArray(String[]::new));
  }

  private static Model trainByCard(Path file, String... flags) {
    return train(
        file,
        Stream.concat(Stream.of("--time-column=ts", "--history=" + COUNT), Stream.of(flags))
            .toArray(String[]::new));
  }

  private Path file(String header, int rows, IntFunction<String> row) throws IOException {
    return GeneratedRows.write(Files.createTempFile(folder, "rows", ".csv"), header, rows, row);
  }

  /** A column v of 100 levels, whose upper half is positive. */
  private Path levels(IntFunction<String> cell) throws IOException {
    return file("v,y", ROWS, row -> cell.apply(row * 37 % 100) + "," + row * 37 % 100 / 50);
  }

  private static String time(int row) {
    return Instant.ofEpochSecond(1_700_000_000L + 3600L * row).toString();
  }

  /** A payment is positive where its card has paid three times in the last 24 rows. */
  private Path payments(IntFunction<String> card) throws IOException {
    int[] cards = new Random(1).ints(ROWS, 100, 110).toArray();
    return file(
        "ts,card,x,y",
        ROWS,
        row -> {
          long recent =
              IntStream.range(Math.max(0, row - 24), row)
                  .filter(earlier -> cards[earlier] == cards[row])
                  .count();
          return "%s,%s,%d,%d"
              .formatted(time(row), card.apply(cards[row]), row % 3, recent >= 3 ? 1 : 0);
        });
  }

  private static List<String> counts(Model model, Path file) {
    Table table =
        LocalHistory.toScore(
            model,
            ModelTables.open(model, List.of(file), Settings.NONE),
            Settings.NONE,
            warning -> {});
    var counts = new ArrayList<String>();
    table.forEach(row -> counts.add(row.cell(table.columns().indexOf(COUNT)).replace(".0", "")));
    return counts;
  }

  @ParameterizedTest
  @ValueSource(strings = {"--categorical=v", "--hash=v=64"})
  void anotherLetterCaseIsTheSameCategoryOnEveryPath(String flag) throws IOException {
    Model model = train(levels(level -> level < 50 ? "US" : level < 90 ? "DE" : "FR"), flag);
    Path later = file("v,x", 3, row -> List.of("us", "De", "US").get(row) + ",1");
    double us = model.newScorer().score(Map.of("v", "US")).probability();
    double de = model.newScorer().score(Map.of("v", "DE")).probability();

    assertThat(us).isLessThan(de);
    assertThat(model.newScorer().score(Map.of("v", "de")).probability()).isEqualTo(de);
    assertThat(predicted(Model.fromBytes(model.toBytes()), later))
        .containsExactly(us, de, us)
        .isEqualTo(sent(model, later, false))
        .isEqualTo(sent(model, later, true));
  }

  @ParameterizedTest
  @CsvSource({"%06d, %d", "%06d, %d.0", "%d, %08d", "C%d, c%d"})
  void aKeyHasOneHistoryHoweverItIsWritten(String trained, String later) throws IOException {
    Model model = Model.fromBytes(trainByCard(payments(trained::formatted)).toBytes());
    List<String> spellings = List.of(trained, later, trained, later);
    History inJava = History.of(model);

    assertThat(
            counts(
                model,
                file(
                    "ts,card,x",
                    4,
                    row -> time(row) + "," + spellings.get(row).formatted(109) + ",1")))
        .containsExactly("0", "1", "2", "3");
    for (int row = 0; row < 4; row++) {
      assertThat(inJava.enrich(Map.of("ts", time(row), "card", spellings.get(row).formatted(109))))
          .containsEntry(COUNT, (double) row);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"None", "<NA>"})
  void aWordForNullAmongWholeNumbersIsNoKey(String word) throws IOException {
    Path training = payments(card -> card == 105 ? word : "" + card);
    Path blanks = payments(card -> card == 105 ? "" : "" + card);

    for (Path file : List.of(training, blanks)) {
      Model model = trainByCard(file);

      assertThat(counts(model, training)).isEqualTo(counts(model, blanks)).contains("", "3");
    }
  }

  @Test
  void keysThatASpreadsheetHasRoundedAreRefusedInTrainingAndLater() throws IOException {
    Path rounded = payments(card -> "4.1111" + card % 4 + "E+15");
    Model model = trainByCard(payments(card -> "4111111111111" + card));
    String[] refusal = {"line 2", "E+15", "card", "spreadsheet", "as text"};

    assertThatThrownBy(() -> trainByCard(rounded)).hasMessageContainingAll(refusal);
    assertThatThrownBy(() -> trainByCard(rounded, "--ignore=card"))
        .hasMessageContainingAll(refusal);
    assertThatThrownBy(() -> train(rounded)).hasMessageContainingAll(refusal);
    assertThatThrownBy(() -> counts(model, rounded)).hasMessageContainingAll(refusal);
    assertThatThrownBy(() -> History.of(model).enrich(Map.of("ts", time(0), "card", "4.11111E+15")))
        .hasMessageContaining("spreadsheet");
    assertThatThrownBy(() -> History.of(model).enrich(Map.of("ts", time(0), "card", 0x1p60)))
        .hasMessageContaining("lost its last digits");
  }

  @Test
  void aRoundedAmountIsStillANumber() throws IOException {
    Model model = train(levels(level -> "1.%02d111E+15".formatted(level)));

    assertThat(new TrainingResult(model).combined().auc()).isGreaterThan(0.95);
  }

  @Test
  void aColumnOfSeveralCurrenciesIsRefusedInTrainingAndLater() throws IOException {
    Path mixed = levels(level -> "$€¥".charAt(level % 3) + "" + level);
    Model ofBareNumbers = train(levels(level -> level + ".5"));
    Model ofDollars = train(levels(level -> level % 2 == 0 ? "$" + level : level + " USD"));

    assertThatThrownBy(() -> train(mixed))
        .hasMessageContainingAll("line 3", "€37", "column v", "convert the amounts");
    assertThatThrownBy(() -> predicted(ofBareNumbers, mixed))
        .hasMessageContainingAll("line 3", "€37", "column v", "convert");
    assertThatThrownBy(() -> predicted(ofDollars, mixed)).hasMessageContainingAll("line 3", "€37");
  }

  @Test
  void aDurationIsItsSecondsOnEveryPath() throws IOException {
    IntFunction<Duration> age = level -> Duration.ofSeconds(100_003L * level);
    Path asPandasWrites =
        levels(
            level -> {
              Duration each = age.apply(level);
              return "%d days %02d:%02d:%02d"
                  .formatted(
                      each.toDays(),
                      each.toHoursPart(),
                      each.toMinutesPart(),
                      each.toSecondsPart());
            });
    Path inSeconds = levels(level -> "" + age.apply(level).toSeconds());
    Model model = train(asPandasWrites);

    List<Double> expected = predicted(model, inSeconds);

    assertThat(new TrainingResult(model).combined().auc()).isGreaterThan(0.95);
    assertThat(predicted(model, asPandasWrites)).isEqualTo(expected);
    assertThat(predicted(model, levels(level -> age.apply(level).toString()))).isEqualTo(expected);
    assertThat(sent(model, asPandasWrites, false)).isEqualTo(expected);
    assertThat(sent(model, asPandasWrites, true)).isEqualTo(expected);
    assertThat(model.newScorer().score(Map.of("v", age.apply(74))).probability())
        .isEqualTo(expected.get(2));
  }

  @ParameterizedTest
  @CsvSource({
    "%d km, 74 km, remove the unit",
    "2026-01-01T00:00:00.%dZ, soon, --missing-words",
    "PT%dS, soon, --missing-words"
  })
  void numbersTimesAndDurationsNeverBecomeACategoryUnasked(String usual, String odd, String cure)
      throws IOException {
    Path file = levels(level -> level == 74 ? odd : usual.formatted(level));

    assertThatThrownBy(() -> train(file))
        .hasMessageContainingAll(" line ", "column v", cure, "--categorical v");
    assertThat(train(file, "--categorical=v").columns()).containsExactly("v");
  }
}
