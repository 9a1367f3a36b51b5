package io.leafcast.enrich.internal.routing;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.enrich.internal.plan.Enrichment;
import io.leafcast.enrich.internal.plan.FeatureGroup;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.plan.HistorySelector;
import io.leafcast.enrich.internal.state.LabelUpdate;
import io.leafcast.history.RandomEvents;
import io.leafcast.history.RandomTraffic;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryValues;
import io.leafcast.model.internal.history.Spans;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The operators under retries, corrections, pauses, wrong clocks, losses, new partitions and
 * restarts.
 */
class TrafficTest {
  private static final int EVENTS = 450;
  private static final HistoryDefinition TWO_KEYS = RandomEvents.definition(true, "card", "shop");
  private static final HistoryDefinition BY_CARD = RandomEvents.definition(true, "card");
  private static final HistoryDefinition SHORT =
      BY_CARD.only(feature -> feature.name().equals("count by card over 24m"));

  private final List<List<SimulatedEngine.Logged>> logs =
      Stream.<List<SimulatedEngine.Logged>>generate(ArrayList::new).limit(5).toList();
  private long rows;

  private static HistoryPlan plan(
      long epoch, int partitions, int shards, HistoryDefinition history) {
    var origin =
        new HistoryPlan.Origin(99, "id", "events", "topic id", Collections.nCopies(partitions, 0L));
    return new HistoryPlan(
        epoch, origin, shards, List.of(new FeatureGroup(1, history, shards > 0, List.of())));
  }

  private void append(int partition, long timestamp, Map<String, Object> fields) {
    var row = new HashMap<>(fields);
    row.put("row", rows++);
    row.putIfAbsent("id", -rows);
    logs.get(partition)
        .add(new SimulatedEngine.Logged(partition, logs.get(partition).size(), timestamp, row));
  }

  /** Events of one card a minute apart, whose brokers' timestamps are a second apart. */
  private void appendMinutes(int from, int to, int partitions) {
    for (int minute = from; minute < to; minute++) {
      append(
          minute % partitions,
          RandomEvents.START + 30 * Spans.DAY + 1000 * rows,
          Map.of("card", "a", "time", RandomEvents.START + minute * RandomEvents.MINUTE));
    }
  }

  private SimulatedEngine engine(long seed, RandomTraffic traffic) {
    var engine = new SimulatedEngine(seed, logs);
    traffic.labels.forEach(label -> engine.labels.add(label.id(), label.timestamp(), label.text()));
    return engine;
  }

  private static void assertAsCounted(
      SimulatedEngine engine, RandomTraffic traffic, HistoryDefinition history) {
    List<RandomTraffic.Expected> expected = traffic.expected(history);
    var selector = new HistorySelector(history);
    assertThat(expected)
        .anyMatch(RandomTraffic.Expected::isRepeat)
        .hasSameSizeAs(engine.written.keySet());
    engine.written.forEach(
        (row, header) -> {
          Enrichment found = Enrichment.read(header);
          HistoryValues values = selector.select(found);
          assertThat(
                  new RandomTraffic.Expected(
                      IntStream.range(0, values.size()).mapToObj(values::get).toList(),
                      found.isRepeat()))
              .as("row %d, %s", row, traffic.events.get(row.intValue()))
              .isEqualTo(expected.get(row.intValue()));
        });
  }

  private static List<Long> coldRows(SimulatedEngine engine) {
    return engine.written.keySet().stream()
        .filter(row -> !Enrichment.read(engine.written.get(row)).cold().isEmpty())
        .toList();
  }

  private static int byCard(RandomTraffic.Event event, int partitions) {
    return Math.floorMod(Objects.hashCode(event.fields().get("card")), partitions);
  }

  @ParameterizedTest
  @CsvSource({"1, 1, 0", "2, 1, 0", "3, 3, 3", "4, 4, 4", "5, 3, 0"})
  void everyValueIsThatOfABruteForceCountOverTheLogs(long seed, int partitions, int shards) {
    var traffic = new RandomTraffic(seed, EVENTS);
    var random = new Random(seed);
    boolean isByCard = partitions > 1 && shards == 0;
    HistoryDefinition history = isByCard ? BY_CARD : TWO_KEYS;
    traffic.events.forEach(
        event ->
            append(
                isByCard ? byCard(event, partitions) : random.nextInt(partitions),
                event.timestamp(),
                event.fields()));
    SimulatedEngine engine = engine(seed, traffic);

    engine.start(plan(1, partitions, shards, history));
    engine.runUntil(EVENTS);

    assertAsCounted(engine, traffic, history);
  }

  @ParameterizedTest
  @CsvSource({"1, 1, 0", "2, 2, 0", "3, 3, 3"})
  void partitionsAreAddedWithNoNeedOfTheOldEvents(long seed, int before, int shards) {
    var traffic = new RandomTraffic(seed, EVENTS);
    var random = new Random(seed);
    HistoryDefinition history = before == 2 ? BY_CARD : TWO_KEYS;
    int half = EVENTS / 2 + 40;
    traffic
        .events
        .subList(0, half)
        .forEach(event -> append(byCard(event, before), event.timestamp(), event.fields()));
    SimulatedEngine engine = engine(seed, traffic);
    engine.watermark = traffic.events.get(half).timestamp();
    engine.start(plan(1, before, shards, history));
    engine.runUntil(half);

    logs.forEach(
        log ->
            log.replaceAll(
                old -> new SimulatedEngine.Logged(old.source(), old.offset(), 0, Map.of())));
    traffic
        .events
        .subList(half, EVENTS)
        .forEach(event -> append(random.nextInt(5), event.timestamp(), event.fields()));
    engine.watermark = Long.MAX_VALUE - 1;
    engine.start(plan(2, 5, shards == 0 ? 5 : shards, history));
    engine.runUntil(EVENTS);

    assertAsCounted(engine, traffic, history);
  }

  @ParameterizedTest
  @CsvSource({"1, 0", "2, 2"})
  void valuesAreColdAfterTheStartAndAfterALossForAsLongAsAWindowIsAffected(
      int partitions, int shards) {
    appendMinutes(0, 300, partitions);
    var engine = new SimulatedEngine(1, logs);
    engine.removed.put(0, offset -> offset >= 100 / partitions && offset < 120 / partitions);

    engine.start(plan(1, partitions, shards, SHORT));
    engine.runUntil(300 - 20 / partitions);

    List<Long> wrong =
        engine.written.keySet().stream()
            .filter(row -> Enrichment.read(engine.written.get(row)).values().number(0) != 24)
            .toList();
    assertThat(wrong).contains(0L, 23L, 120L, 141L);
    assertThat(coldRows(engine))
        .containsAll(wrong)
        .allMatch(row -> row < 26 || (row >= 98 && row < 153));
  }

  @Test
  void wrongClocksWarmNothingAndOlderRowsDo() {
    for (int wrong = 0; wrong < 3; wrong++) {
      append(0, RandomEvents.START, Map.of("card", "b", "time", 1_000_000_000_000L + wrong));
    }
    appendMinutes(100, 110, 1);
    append(
        0,
        RandomEvents.START,
        Map.of("card", "b", "time", RandomEvents.START + 73 * 365 * Spans.DAY));
    var engine = new SimulatedEngine(1, logs);
    engine.start(plan(1, 1, 0, SHORT));
    engine.runUntil(14);
    engine.runUntilQuiet();
    assertThat(engine.progress.get(0).spans()).containsEntry(1L, 9 * RandomEvents.MINUTE);

    for (int minute = 60; minute < 100; minute++) {
      append(
          0,
          RandomEvents.START,
          Map.of(
              "card",
              "a",
              "warm-up",
              true,
              "time",
              RandomEvents.START + minute * RandomEvents.MINUTE));
    }
    appendMinutes(110, 111, 1);
    engine.runUntil(15);

    assertThat(coldRows(engine)).contains(3L, 12L).doesNotContain(rows - 1);
    assertThat(Enrichment.read(engine.written.get(rows - 1)).values().number(0)).isEqualTo(24);
  }

  @Test
  void aLabelStampedInTheFutureHoldsNoOtherBackAndAFloodOfLabelsOnlyDelaysAnEvent() {
    appendMinutes(0, 60, 1);
    long last = logs.get(0).get(59).timestamp();
    var engine = new SimulatedEngine(1, logs);
    engine.labels.add(0, new LabelUpdate("-1", last + Spans.HOUR, "1", true, Map.of()));
    IntStream.range(0, 25_000)
        .forEach(
            id ->
                engine.labels.add(0, new LabelUpdate("x" + id, last - 2500, "1", true, Map.of())));
    engine.labels.add(0, new LabelUpdate("-20", last - 2500, "1", true, Map.of()));

    engine.start(
        plan(
            1, 1, 0, BY_CARD.only(feature -> feature.name().equals("positives by card over 24m"))));
    engine.runUntil(60);

    assertThat(
            Stream.of(40L, 58L, 59L)
                .map(row -> Enrichment.read(engine.written.get(row)).values().number(0)))
        .containsExactly(0.0, 0.0, 1.0);
  }

  @Test
  void labelsThatWereMadeAnewAreReadFromTheirStartAndTheHistoryIsCold() {
    appendMinutes(0, 70, 1);
    var engine = new SimulatedEngine(1, logs);
    IntStream.range(0, 50)
        .forEach(id -> engine.labels.add("x" + id, RandomEvents.START + 30 * Spans.DAY, "1"));
    engine.start(
        plan(
            1, 1, 0, BY_CARD.only(feature -> feature.name().equals("positives by card over 24m"))));
    engine.runUntil(70);

    engine.labels.clear();
    engine.labels.add("-40", logs.get(0).get(69).timestamp(), "1");
    appendMinutes(70, 90, 1);
    engine.runUntil(90);

    assertThat(coldRows(engine)).contains(89L).doesNotContain(69L);
    assertThat(Enrichment.read(engine.written.get(89L)).values().number(0)).isOne();
  }

  @Test
  void aLaterExportWarmsUpOnlyItsNewLabelsAndAnUnreadableLabelTimeStopsNoEvent() {
    appendMinutes(0, 60, 1);
    long now = logs.get(0).get(59).timestamp();
    var engine = new SimulatedEngine(1, logs);
    engine.labels.add("-12", now - 5000, "0");
    for (long minute = 10; minute < 12; minute++) {
      append(
          0,
          now,
          Map.of(
              "id",
              -1 - minute,
              "card",
              "a",
              "time",
              RandomEvents.START + minute * RandomEvents.MINUTE,
              "fraud",
              1,
              "warm-up",
              true));
    }
    append(
        0,
        now,
        Map.of(
            "card",
            "a",
            "time",
            RandomEvents.START + 60 * RandomEvents.MINUTE,
            "known",
            "pending"));
    HistoryDefinition rate =
        BY_CARD
            .only(feature -> feature.name().equals("positive-rate by card over 24m"))
            .withLabelTime("known");

    engine.start(plan(1, 1, 0, rate));
    engine.runUntil(61);

    assertThat(
            new HistorySelector(rate)
                .select(Enrichment.read(engine.written.get(rows - 1)))
                .number(0))
        .isEqualTo(1 / 24.0);
  }

  @Test
  void idleKeysTheirIdsAndTheirAnswersAreForgottenByTheEventsOwnTime() {
    for (int minute = 0; minute < 3000; minute++) {
      long time = RandomEvents.START + minute * RandomEvents.MINUTE;
      append(0, time, Map.of("card", "c" + minute, "time", time));
    }
    long end = RandomEvents.START + 2999 * RandomEvents.MINUTE;
    append(0, end + 40 * Spans.DAY, Map.of("card", "d", "time", end));
    append(0, end + 40 * Spans.DAY, Map.of("card", "c2990", "time", end));
    var engine = new SimulatedEngine(1, logs);

    engine.start(plan(1, 1, 0, SHORT));
    engine.runUntil(3002);

    MapStore store = engine.stores.get("router0");
    assertThat(store.keys("1/router/keys/k/", 3000)).hasSizeLessThan(400);
    assertThat(store.entries()).hasSizeLessThan(1000);
    assertThat(Enrichment.read(engine.written.get(3001L)).values().number(0))
        .as("after a pause of the brokers' time alone")
        .isOne();
  }
}
