package io.leafcast.monitor.internal;

import static io.leafcast.monitor.internal.DrivenMonitor.total;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.monitor.internal.context.MonitorCounts;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The join and the windows, with marks under the test's control. */
class MonitorTopologyTest {
  private static final long WAIT = 10_000;
  private static final long DAY = Spans.DAY;

  @TempDir Path folder;
  private DrivenMonitor monitor;

  private void start(boolean unlabelledAreNegative) {
    monitor =
        new DrivenMonitor(
            folder,
            DrivenMonitor.rules(
                Duration.ofMillis(WAIT), Duration.ofSeconds(60), unlabelledAreNegative, 1));
  }

  private void start(long wait, boolean latestStands, Duration backfillWait) {
    monitor =
        new DrivenMonitor(
            folder,
            DrivenMonitor.rules(
                Duration.ofMillis(wait),
                Duration.ofSeconds(60),
                true,
                1,
                latestStands,
                backfillWait));
  }

  @AfterEach
  void stop() {
    monitor.close();
  }

  /** Scores of one event have one margin, which no other event has. */
  private void distinctScore(String id, long time, long event) {
    monitor.put(
        "t.scores",
        "any key",
        DrivenMonitor.scoreJson(id, time, "").replace("0.5", "0.%07d".formatted(event)),
        0);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5})
  void theOrderOfArrivalChangesNothing(long seed) throws IOException {
    start(true);
    var arrivals =
        new ArrayList<Runnable>(
            List.of(
                () -> monitor.score("a", 1000, ""),
                () -> monitor.label("a", 2000, "{\"label\":1}"),
                () -> monitor.label("a", 2000, "1"),
                () -> monitor.score("b", 1000, ""),
                () -> monitor.score("c", 1000, ""),
                () -> monitor.label("c", 1001 + WAIT, "yes"),
                () -> monitor.label("nobody", 1000, "1"),
                () -> monitor.label("d", 1000, "{\"label\":"),
                () -> monitor.put("t.scores", "k", "no score", 0)));
    Collections.shuffle(arrivals, new Random(seed));
    arrivals.forEach(Runnable::run);
    monitor.pass(100_000, 100_000);

    assertThat(monitor.examples()).containsExactlyInAnyOrder("a=1", "b=0", "c=0");
    assertThat(monitor.counts.totals(MonitorCounts.STRAY_KINDS))
        .containsExactlyInAnyOrderEntriesOf(
            Map.of("duplicate", 1L, "late", 1L, "orphan", 1L, "unreadable", 1L));
    assertThat(monitor.counts.unreadableScores.sum()).isOne();
  }

  @Test
  void aWindowWaitsForItsNegativesAndForABacklogOfScores() throws IOException {
    start(true);
    monitor.score("click", 1000, ",\"label\":1");
    monitor.score("none", 59_000, "");
    monitor.pass(59_200, 65_000);
    assertThat(monitor.examples()).containsExactly("click=1");
    assertThat(monitor.metrics()).isEmpty();

    monitor.label("slow", 59_600, "1");
    monitor.pass(59_500, 500_000);
    assertThat(monitor.metrics()).isEmpty();
    monitor.score("slow", 59_500, "");
    monitor.pass(500_000, 500_000);

    assertThat(monitor.examples()).containsExactly("none=0", "slow=1");
    JsonNode window = monitor.metrics().get(0);
    assertThat(
            List.of(
                window.get("labelled").asInt(),
                window.get("positives").asInt(),
                window.at("/strayLabels/orphan").asInt()))
        .containsExactly(3, 2, 0);
    assertThat(window.get("logLoss").asDouble())
        .isCloseTo((2 * Math.log1p(Math.exp(-0.5)) + Math.log1p(Math.exp(0.5))) / 3, within(1e-12));
  }

  @Test
  void forFraudAnEventWithNoLabelIsCountedButNotMeasuredAndAShadowHasItsOwnRecord()
      throws IOException {
    start(false);
    monitor.score("a", 1000, ",\"flags\":[\"canary\"],\"shadow\":{\"version\":2,\"margin\":-1}");
    monitor.score("b", 1000, "");
    monitor.label("a", 500, "{\"label\":0,\"weight\":3}");
    monitor.pass(100_000, 100_000);

    assertThat(monitor.wholeExamples())
        .singleElement()
        .matches(example -> example.get("weight").asDouble() == 3);
    assertThat(monitor.metrics())
        .extracting(
            window ->
                Stream.of("version", "scored", "labelled", "canary", "shadow")
                    .map(field -> window.get(field).asInt())
                    .toList())
        .containsExactly(List.of(1, 2, 1, 1, 0), List.of(2, 1, 1, 0, 1));
  }

  @Test
  void nothingIsKeptPastTheWaitsAndTheHourForRetries() {
    start(true);
    for (int id = 0; id < 50; id++) {
      monitor.score("e" + id, 1000L * id, "");
      monitor.label("e" + 2 * id, 1000L * id, "1");
    }
    monitor.pass(500_000 + Spans.HOUR);

    try (var entries = monitor.joinStore().all()) {
      assertThat(entries).toIterable().as("only the mark").hasSize(1);
    }
  }

  @Test
  void countsComeWhenTheWindowEndsEarlyQualityAsLabelsComeAndAllOfItAddsUp() throws IOException {
    start(60 * DAY, false, Duration.ZERO);
    monitor.score("fraud", DAY, ",\"prediction\":1,\"features\":{\"n0\":1,\"c0\":\"new\"}");
    monitor.score("fine", DAY, ",\"features\":{\"c0\":\"v1\"}");
    monitor.pass(DAY + 60_000);
    var all = new ArrayList<>(monitor.metrics());

    assertThat(all).hasSize(1);
    assertThat(
            Stream.of(
                    "/scored",
                    "/labelled",
                    "/missing/n0",
                    "/missing/n1",
                    "/missing/c0",
                    "/unseen/c0")
                .map(path -> all.get(0).at(path).asDouble(-1)))
        .containsExactly(2.0, 0.0, 0.5, 1.0, 0.0, 0.5);

    monitor.label("fraud", 3 * DAY, "1");
    monitor.pass(5 * DAY);
    List<JsonNode> early = monitor.metrics();
    assertThat(early)
        .extracting(
            record ->
                Spans.text(record.at("/early/labelAge").asLong())
                    + " "
                    + record.at("/early/positives")
                    + " of "
                    + record.at("/early/labelled"))
        .containsExactly(
            "1m 0 of 2", "10m 0 of 2", "1h 0 of 2", "6h 0 of 2", "1d 0 of 2", "3d 1 of 2");
    assertThat(early.get(5).at("/early/recall").asDouble()).isOne();
    assertThat(monitor.examples()).isEmpty();

    monitor.pass(62 * DAY);
    all.addAll(early);
    all.addAll(monitor.metrics());
    assertThat(List.of(total(all, "scored"), total(all, "labelled"), total(all, "positives")))
        .containsExactly(2L, 2L, 1L);
    assertThat(monitor.examples()).containsExactly("fraud=1", "fine=0");
  }

  @ParameterizedTest
  @CsvSource({"false,a=0", "true,a=1"})
  void aChargebackReplacesASettlementOnlyIfTheLatestStands(boolean latestStands, String example)
      throws IOException {
    start(WAIT, latestStands, Duration.ZERO);
    monitor.score("a", 1000, "");
    monitor.label("a", 2000, "0");
    monitor.label("a", 9000, "1");
    monitor.label("a", 1001 + WAIT, "0");
    monitor.pass(100_000);

    assertThat(monitor.examples()).containsExactly(example);
  }

  @Test
  void aLabelThatIsTooEarlyOrUnreadableDoesNotKeepTheRightOneOut() throws IOException {
    start(true);
    monitor.label("a", 1000, "0");
    monitor.label("a", 50_000, "maybe");
    monitor.score("a", 50_000, "");
    monitor.label("a", 51_000, "1");
    monitor.pass(100_000);

    assertThat(monitor.examples()).containsExactly("a=1");
  }

  @Test
  void aCanaryReadsTheLiveVersionsWordsAndAnUnreadableLabelMakesNoNegative() throws IOException {
    start(true);
    monitor.score("a", 1000, ",\"version\":2");
    monitor.label("a", 2000, "fraud");
    monitor.score("b", 1000, "");
    monitor.label("b", 2000, "disputed");
    monitor.pass(100_000);

    assertThat(monitor.examples()).containsExactly("a=1");
    assertThat(monitor.counts.totals).containsEntry("unreadable", 1L);
  }

  @ParameterizedTest
  @CsvSource({"false,a=0,1", "true,a=1,0"})
  void anEventsOwnLabelIsReplacedOnlyIfTheLatestStands(
      boolean latestStands, String example, long duplicates) throws IOException {
    start(WAIT, latestStands, Duration.ZERO);
    monitor.score("a", 1000, ",\"label\":0");
    monitor.pass(2000);
    monitor.label("a", 9000, "1");
    monitor.pass(100_000);

    assertThat(monitor.examples()).containsExactly(example);
    assertThat(monitor.counts.totals).containsEntry("duplicate", duplicates);
  }

  @Test
  void eventsThatShareAnIdShareItsLabelAndAreCounted() throws IOException {
    start(true);
    Stream.of(1000, 2000, 4000).forEach(time -> distinctScore("a", time, time));
    monitor.label("a", 5000, "1");
    LongStream.of(11_500, 12_500, 100_000).forEach(monitor::pass);

    assertThat(monitor.examples()).containsExactly("a=1", "a=1", "a=1");
    assertThat(monitor.counts.totals).containsEntry("repeatedId", 2L).containsEntry("orphan", 0L);
  }

  @Test
  void aLabelAfterTheExampleIsLateOrADuplicate() throws IOException {
    start(true);
    monitor.score("a", 1000, "");
    monitor.score("b", 1000, "");
    monitor.label("b", 1000, "1");
    monitor.pass(12_000);
    monitor.label("a", 13_000, "1");
    monitor.label("b", 13_000, "0");
    monitor.pass(100_000);

    assertThat(monitor.examples()).containsExactly("a=0", "b=1");
    assertThat(monitor.counts.totals)
        .containsEntry("late", 1L)
        .containsEntry("duplicate", 1L)
        .containsEntry("orphan", 0L);
  }

  @Test
  void anEarlyLabelIsKeptForAsLongAsItsScoreCouldStillCount() throws IOException {
    start(true);
    monitor.label("a", 100_000 - WAIT, "1");
    monitor.pass(100_000 + WAIT / 2);

    monitor.score("a", 100_000, "");
    monitor.pass(500_000);

    assertThat(monitor.examples()).containsExactly("a=1");
  }

  @Test
  void aBackfillIsCountedAndMakesNoFalseNegatives() throws IOException {
    start(true);
    monitor.pass(DAY);
    monitor.score("a", 1000, "");
    monitor.pass(DAY + 1000);
    monitor.label("a", 2000, "1");
    monitor.pass(2 * DAY);

    assertThat(monitor.examples()).isEmpty();
    assertThat(total(monitor.metrics(), "scored")).isOne();
    assertThat(monitor.counts.totals).containsEntry("leftOut", 1L).containsEntry("orphan", 1L);
  }

  @ParameterizedTest
  @ValueSource(longs = {2000, DAY})
  void withABackfillWaitItJoinsInEitherOrderAndWithOldOrNewStamps(long stamp) throws IOException {
    start(WAIT, false, Duration.ofHours(1));
    monitor.pass(DAY);
    monitor.label("before", stamp, "1");
    monitor.pass(DAY + 3_000_000);
    Stream.of("before", "after", "none").forEach(id -> monitor.score(id, 1000, ""));
    monitor.pass(DAY + 6_000_000);
    monitor.label("after", stamp == DAY ? DAY + 6_000_000 : stamp, "1");
    monitor.label("none", DAY / 2, "1");
    monitor.pass(2 * DAY);

    assertThat(monitor.examples()).containsExactly("before=1", "after=1", "none=0");
    assertThat(monitor.counts.totals).containsEntry("backfilled", 3L).containsEntry("orphan", 0L);
  }

  @Test
  void aShadowAndItsLiveVersionHaveTheSameRowsInEachGroup() throws IOException {
    start(true);
    for (int id = 0; id < 40; id++) {
      monitor.score(
          "e" + id,
          1000,
          ",\"release\":"
              + DrivenMonitor.RELEASE_WITH_A_SHADOW
              + ",\"shadow\":{\"version\":2,\"margin\":-1}");
    }
    monitor.score("before the trial", 1000, "");
    monitor.pass(100_000);

    List<JsonNode> records = monitor.metrics();
    assertThat(records)
        .extracting(record -> record.at("/arms/0/labelled").asInt())
        .containsExactly(40, 40);
    assertThat(records.get(0).at("/arms/0/weights"))
        .isEqualTo(records.get(1).at("/arms/0/weights"));
    assertThat(
            records
                .get(0)
                .at("/arms/0/weights")
                .valueStream()
                .filter(weight -> weight.asDouble() > 0))
        .hasSizeGreaterThan(20);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5, 6})
  void examplesAreWhatTheDefinitionSaysHoweverTimeAdvances(long seed) throws IOException {
    var random = new Random(seed);
    boolean latestStands = seed % 2 == 0;
    long wait = 200_000;
    start(wait, latestStands, Duration.ZERO);
    record Sent(String id, long time, int label) {}
    var scores = new ArrayList<Sent>();
    var labels = new ArrayList<Sent>();
    long retries = 0;
    for (long time = 1000; time < 2_000_000; time += 1 + random.nextInt(10_000)) {
      var sent = new Sent("e" + random.nextInt(80), time, random.nextInt(2));
      if (random.nextBoolean()) {
        scores.add(sent);
        distinctScore(sent.id(), time, time);
        if (random.nextInt(4) == 0) {
          distinctScore(sent.id(), time + 1, time);
          retries++;
        }
      } else {
        labels.add(sent);
        monitor.label(sent.id(), time, Integer.toString(sent.label()));
      }
      if (random.nextInt(5) == 0) {
        monitor.pass(
            Math.max(0, time - random.nextInt(300_000)),
            Math.max(0, time - random.nextInt(300_000)));
      }
    }
    monitor.pass(DAY);

    assertThat(monitor.examples())
        .containsExactlyInAnyOrderElementsOf(
            scores.stream()
                .map(
                    score ->
                        score.id()
                            + "="
                            + labels.stream()
                                .filter(
                                    label ->
                                        label.id().equals(score.id())
                                            && Math.abs(label.time() - score.time()) <= wait)
                                .reduce((first, later) -> latestStands ? later : first)
                                .map(Sent::label)
                                .orElse(0))
                .toList());
    List<JsonNode> records = monitor.metrics();
    assertThat(List.of(total(records, "scored"), total(records, "labelled")))
        .containsExactly(scores.size() + retries, (long) scores.size());
  }
}
