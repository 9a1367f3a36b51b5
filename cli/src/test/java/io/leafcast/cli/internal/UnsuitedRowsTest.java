package io.leafcast.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Rows that can be read, but would give a wrong model, history or score. */
class UnsuitedRowsTest extends FileCommands {
  private static final String HEADER = "id,time,card,amount,y";
  private static final Object[] HISTORY = {
    "--time-column=time",
    "--ignore=id",
    "--label-delay=1d",
    "--history=positive-rate by card over 7d",
    "--history=mean(amount) by card over 7d"
  };

  private final Random random = new Random(1);

  /** Forty days of 24 rows, from 1 January 2026. */
  private final List<String> all =
      rows(
          960,
          row ->
              "%d,%s,T%d,%d.25,%d"
                  .formatted(
                      row,
                      Instant.ofEpochSecond(1_767_225_600L + 3600L * row + random.nextInt(3600)),
                      1 + random.nextInt(30),
                      10 + random.nextInt(90),
                      random.nextInt(5) / 4));

  private Path part(String name, int from, int to, UnaryOperator<String> change)
      throws IOException {
    return file(name, HEADER, all.subList(from, to).stream().map(change).toList());
  }

  private String refusal(Path late, Path past) {
    Outcome outcome = with("predict", late, "--past", past);
    assertThat(outcome.code()).as(outcome.err()).isNotZero();
    return outcome.err();
  }

  @Test
  void aPastWithTheSameEventsWrittenDifferentlyIsRefused() throws IOException {
    Path whole = file("all.csv", HEADER, all);
    train(whole, HISTORY);

    for (UnaryOperator<String> change :
        List.<UnaryOperator<String>>of(
            row -> row.replaceAll(":\\d\\dZ", ":00Z"),
            row -> row.replaceAll("T\\d\\d:.*Z", "T00:00:00Z"),
            row -> row.replace("Z", "+02:00"),
            row -> row.replace(".25", ""),
            row -> "9999" + row)) {
      assertThat(refusal(part("late.csv", 720, 960, change), whole))
          .contains("--past holds events of", "count twice");
    }
  }

  @Test
  void aPastOfOtherEventsMayBeInterleaved() throws IOException {
    train(file("all.csv", HEADER, all), HISTORY);
    // Without ids and amounts, many different events look alike.
    List<String> alike =
        all.stream().map(row -> row.replaceAll("^\\d+(.*),.*\\.25", "$1,5")).toList();

    for (List<String> rows : List.of(all, alike)) {
      List<Double> expected = probabilities(file("whole.csv", HEADER, rows));
      assertThat(
              probabilities(
                  file("even.csv", HEADER, rows(480, row -> rows.get(2 * row))),
                  "--past",
                  file("odd.csv", HEADER, rows(480, row -> rows.get(2 * row + 1)))))
          .isEqualTo(IntStream.range(0, 480).mapToObj(row -> expected.get(2 * row)).toList());
    }
  }

  @Test
  void aPastThatLacksDaysNegativesOrTheKeysIsRefusedWithItsCause() throws IOException {
    train(file("all.csv", HEADER, all), HISTORY);
    Path late = part("late.csv", 720, 960, row -> row);

    assertThat(refusal(late, part("p.csv", 0, 384, row -> row)))
        .contains("--past ends on 2026-01-16", "late.csv begins on 2026-01-31", "14 days");
    assertThat(with("predict", late, "--past", folder.resolve("p.csv"), "--past", late).code())
        .as("a gap inside the past is real")
        .isZero();
    assertThat(refusal(late, part("p.csv", 0, 720, row -> row.replaceAll(",0$", ","))))
        .contains("blank in all others");
    assertThat(refusal(late, part("p.csv", 0, 720, row -> row.replace(",T", ","))))
        .contains("hardly any card", "spell the keys alike");
    Outcome others =
        with("predict", late, "--past", part("p.csv", 0, 720, row -> row.replace(",T", ",U")));
    assertThat(others.code()).isZero();
    assertThat(others.err()).contains("hardly any card");
  }

  @Test
  void copiesOfOneLabelAreAmongTheStoredWarnings() throws IOException {
    Path joined =
        file(
            "joined.csv",
            HEADER,
            Stream.concat(all.stream(), all.stream().filter(row -> row.endsWith("1"))).toList());
    Path twice = file("twice.csv", HEADER, Stream.concat(all.stream(), all.stream()).toList());

    for (Object[] flags : List.of(HISTORY, new Object[] {"--ignore=id"})) {
      assertThat(String.join("\n", train(joined, flags).provenance().warnings()))
          .contains("50% of the positive training rows and 0%", "2.0 times too high");
      assertThat(train(twice, flags).provenance().warnings())
          .noneMatch(warning -> warning.contains("are copies"));
    }
  }

  @Test
  void aColumnInAnotherUnitIsNamed() throws IOException {
    train(part("early.csv", 0, 720, row -> row), HISTORY);

    assertThat(with("evaluate", part("c.csv", 720, 960, row -> row.replace(".25", "25"))).err())
        .contains("amount is above");
    assertThat(with("evaluate", part("d.csv", 720, 960, row -> row)).err())
        .doesNotContain("amount is");
  }

  @Test
  void sendSaysOnlyWhatTheLabelsLack() throws IOException {
    Path labels = file("labels.csv", "id,fraud", List.of("1,1"));

    assertThat(Outcome.run("send", labels, "--labels", "--key=id").err())
        .contains("id, fraud", "rename")
        .doesNotContain("--key");
  }

  private Outcome trainWithHistory(Path data, Object... more) {
    return tryToTrain(data, Stream.concat(Stream.of(HISTORY), Stream.of(more)).toArray());
  }

  @Test
  void testRowsThatLackTheDaysBeforeThemAreRefused() throws IOException {
    Path early = part("early.csv", 0, 480, row -> row);
    Path late = part("late.csv", 720, 960, row -> row);

    Outcome refused = trainWithHistory(early, "--test", late);

    assertThat(refused.code()).isOne();
    assertThat(refused.err())
        .contains("early.csv ends on 2026-01-20", "late.csv begins on 2026-01-31", "10 days");
    for (Path past : List.of(part("between.csv", 480, 720, row -> row), late)) {
      Outcome cured = trainWithHistory(early, "--test", late, "--past", past);
      assertThat(cured.code()).as(cured.err()).isZero();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"garbage", "2026-04-31T10:00:00Z"})
  void oneBadTimeIsNamedWithItsLine(String time) throws IOException {
    Outcome refused =
        trainWithHistory(
            part("bad.csv", 0, 960, row -> row.replaceAll("^700,[^,]*", "700," + time)));

    assertThat(refused.code()).isOne();
    assertThat(refused.err()).contains("bad.csv line 702", time);
  }

  @Test
  void retriesAreCountedAndAreNoTies() throws IOException {
    Path retried =
        file(
            "retried.csv",
            HEADER,
            Stream.concat(all.stream(), rows(96, row -> all.get(10 * row)).stream()).toList());

    assertThat(trainWithHistory(retried, "--id-field=id").err())
        .contains("Retries: 96 rows")
        .doesNotContain("Ties");
    assertThat(trainWithHistory(retried).err()).contains("Ties").doesNotContain("Retries");
  }
}
