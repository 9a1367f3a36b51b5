package io.leafcast.history;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.history.internal.windows.KeyHistory;
import io.leafcast.history.internal.windows.KeyLayout;
import io.leafcast.history.internal.windows.Observation;
import io.leafcast.history.internal.windows.ObservationReader;
import io.leafcast.model.Model;
import io.leafcast.model.internal.history.Aggregation;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryFeature;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.model.internal.times.TimeFormat;
import io.leafcast.model.internal.values.AmountFormat;
import io.leafcast.model.internal.values.ValueRules;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import io.leafcast.schemas.internal.event.MapEvent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HistoryTest {
  private static final HistoryDefinition ALL =
      RandomEvents.definition(true, "card", "shop+country");
  private static final List<String> NAMES = ALL.names();
  private static final long YEAR = 365 * Spans.DAY;

  private static List<Map<String, Object>> enriched(
      HistoryDefinition definition, List<Map<String, Object>> events) {
    History history = History.of(RandomEvents.model(definition));
    return events.stream().map(history::enrich).toList();
  }

  private static void assertAsDefined(
      List<Map<String, Object>> events, Predicate<Map<String, Object>> isCompared) {
    var oracle = new BruteForce(ALL);
    Iterator<Map<String, Object>> found = enriched(ALL, events).iterator();
    for (Map<String, Object> event : events) {
      Map<String, Object> expected = oracle.add(event);
      Map<String, Object> actual = found.next();
      if (isCompared.test(event)) {
        actual.keySet().retainAll(expected.keySet());
        assertThat((Object) actual).as(event::toString).isEqualTo(expected);
      }
    }
  }

  private static HistoryDefinition one(Aggregation function, String column) {
    return new HistoryDefinition(
        "time",
        TimeFormat.INFERRED,
        Map.of("amount", AmountFormat.PLAIN),
        List.of("shop"),
        ValueRules.DEFAULT,
        null,
        List.of(new HistoryFeature(function, column, List.of("card"), Spans.HOUR, null)),
        false,
        Map.of(),
        List.of());
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void agreesWithBruteForceWithTiesGapsDisorderAndAHotKey(long seed) {
    assertAsDefined(
        new RandomEvents(seed).next(500, seed % 2 * 10 * RandomEvents.HOP), event -> true);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void absurdTimesNeitherWipeNorFreezeAKey(long seed) {
    var random = new Random(seed);
    List<Map<String, Object>> events = new RandomEvents(seed).next(600, 0);
    for (Map<String, Object> event : events) {
      if (random.nextInt(6) == 0) {
        event.put(
            "time",
            RandomEvents.START
                + (random.nextBoolean() ? YEAR : -30 * YEAR)
                + random.nextLong(20 * YEAR));
        event.put("absurd", true);
      }
    }

    assertAsDefined(events, event -> !event.containsKey("absurd"));
  }

  @ParameterizedTest
  @ValueSource(ints = {12, 120})
  void manyDifferentTimesFarAheadInARowEraseNothing(int wrong) {
    List<Map<String, Object>> events = new RandomEvents(6).next(400, 0);
    for (int year = 0; year < wrong; year++) {
      events.add(
          300,
          new HashMap<>(
              Map.of(
                  "card",
                  "hot",
                  "channel",
                  "web",
                  "time",
                  RandomEvents.START + 70 * YEAR + year * YEAR / 2)));
    }

    assertAsDefined(events, event -> true);
  }

  @Test
  void threadsThatShareAHistoryLoseNoCount() {
    HistoryDefinition counts = one(Aggregation.COUNT, null);
    History history = History.of(RandomEvents.model(counts));
    IntFunction<Object> count =
        event ->
            history
                .enrich(Map.of("time", RandomEvents.START + event, "card", "c" + event % 7))
                .get(counts.names().get(0));

    CompletableFuture.allOf(
            IntStream.range(0, 4)
                .mapToObj(
                    thread ->
                        CompletableFuture.runAsync(
                            () -> IntStream.range(0, 14_000).forEach(count::apply),
                            work -> new Thread(work).start()))
                .toArray(CompletableFuture[]::new))
        .join();

    assertThat(IntStream.range(0, 7).mapToObj(count)).containsOnly(8000.0);
  }

  @Test
  void idleKeysGoByTheRowsOwnTimeAndWrongClocksTakeNoneWithThem() {
    HistoryDefinition counts = one(Aggregation.COUNT, null);
    History history = History.of(RandomEvents.model(counts));
    long time = RandomEvents.START;
    for (int card = 0; card < 40_000; card++) {
      time += 1000;
      history.enrich(Map.of("time", time, "card", "c" + card));
    }
    assertThat(history.size()).isBetween(5400, 9000);

    for (int wrong = 0; wrong < 5000; wrong++) {
      history.enrich(Map.of("time", time + 73 * YEAR, "card", "t" + wrong % 10));
    }
    assertThat(history.enrich(Map.of("time", time, "card", "c37000")))
        .containsEntry(counts.names().get(0), 1.0);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void aLabelWithATimeOfItsOwnCountsFromThenEvenBesideWrongClocks(long seed) {
    var random = new Random(seed);
    List<Map<String, Object>> events = new RandomEvents(seed).next(500, 5 * RandomEvents.HOP);
    events.removeIf(event -> !event.containsKey("time"));
    for (Map<String, Object> event : events) {
      if (random.nextInt(30) == 0) {
        event.put("time", RandomEvents.START + 70 * YEAR + random.nextLong(YEAR));
      }
      if (random.nextBoolean()) {
        event.put("known", (long) event.get("time") + random.nextLong(6 * Spans.HOUR));
      }
    }
    HistoryDefinition definition = ALL.withLabelTime("known");
    var oracle = new BruteForce(definition);
    History history = History.of(Model.fromBytes(RandomEvents.model(definition).toBytes()));

    events.forEach(
        event -> assertThat(history.enrich(event)).containsAllEntriesOf(oracle.add(event)));
    assertThat(enriched(definition, events)).isNotEqualTo(enriched(ALL, events));
  }

  @Test
  void eventsThatAreAllDatedInTheFutureHaveWholeWindows() {
    List<Map<String, Object>> events = new RandomEvents(7).next(700, 0);
    events.forEach(
        event -> event.computeIfPresent("time", (name, time) -> (long) time + 70 * YEAR));

    assertAsDefined(events, event -> true);
  }

  /** Events in order, of which many share a time. */
  private static List<Map<String, Object>> coarse(long seed) {
    List<Map<String, Object>> events = new RandomEvents(seed).next(500, 0);
    events.removeIf(event -> !event.containsKey("time"));
    events.forEach(
        event ->
            event.put(
                "time",
                (long) event.get("time") / (5 * RandomEvents.MINUTE) * (5 * RandomEvents.MINUTE)));
    return events;
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void simultaneousEventsSeeOnlyEarlierTimes(long seed) {
    HistoryDefinition definition =
        ALL.withSimultaneous(true).only(feature -> feature.function() != Aggregation.PREVIOUS);
    var oracle = new BruteForce(definition);
    History history = History.of(RandomEvents.model(definition));

    coarse(seed)
        .forEach(
            event -> assertThat(history.enrich(event)).containsAllEntriesOf(oracle.add(event)));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void theirOrderChangesNoBitOfAnyValue(long seed) {
    var random = new Random(seed);
    List<Map<String, Object>> events = coarse(seed);
    events.forEach(
        event ->
            event.computeIfPresent("amount", (name, old) -> random.nextInt(1_000_000) / 100.0));
    List<Map<String, Object>> before = enriched(ALL.withSimultaneous(true), events);
    Collections.shuffle(events, random);
    events.sort(Comparator.comparing(event -> (Long) event.get("time")));

    assertThat(Set.copyOf(enriched(ALL.withSimultaneous(true), events)))
        .isEqualTo(Set.copyOf(before));
  }

  @Test
  void norDoesStoringTheKeyBetweenThemOrAStrayTimeAmongThem() {
    HistoryDefinition counts = one(Aggregation.COUNT, null).withSimultaneous(true);
    var reader = new ObservationReader(counts);
    KeyLayout layout = KeyLayout.of(counts).get(0);
    var history = new KeyHistory(layout);
    var seen = new ArrayList<Double>();
    for (long after : new long[] {0, 0, 1000, YEAR, 1000, 1000, 2000}) {
      Observation event =
          reader.read(new MapEvent(Map.of("time", RandomEvents.START + after, "card", "a")));
      seen.add(history.values(event).number(0));
      history.add(event, RandomEvents.START);
      var stored = new AvroOutput();
      history.write(stored);
      history = KeyHistory.read(layout, new AvroInput(stored.toByteArray()));
    }

    assertThat(seen).containsExactly(0.0, 0.0, 2.0, 0.0, 2.0, 2.0, 5.0);
  }

  @Test
  void aBurstOfLateEventsWipesNothing() {
    List<Map<String, Object>> events = new RandomEvents(5).next(400, 0);
    for (int late = 0; late < 30; late++) {
      events.add(
          200,
          new HashMap<>(
              Map.of(
                  "card",
                  "hot",
                  "time",
                  RandomEvents.START - Spans.DAY * (late + 1),
                  "late",
                  true)));
    }

    assertAsDefined(events, event -> !event.containsKey("late"));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void aLaterEventAndALabelYoungerThanTheDelayChangeNothing(long seed) {
    List<Map<String, Object>> events = new RandomEvents(seed).next(400, 0);
    events.removeIf(event -> !event.containsKey("time"));
    List<Map<String, Object>> before = enriched(ALL, events);
    int differing = 0;
    for (int last = 50; last < events.size(); last += 37) {
      long youngFrom = (long) events.get(last).get("time") - RandomEvents.DELAY;
      var changed = new ArrayList<Map<String, Object>>();
      for (Map<String, Object> event : events) {
        var copy = new HashMap<>(event);
        if ((long) event.get("time") >= youngFrom) {
          copy.compute("fraud", (name, label) -> label == null || label.equals(0L) ? 1L : 0L);
        }
        if (changed.size() > last) {
          copy.put("amount", 1e6);
        }
        changed.add(copy);
      }
      List<Map<String, Object>> after = enriched(ALL, changed);
      for (int event = 0; event < events.size(); event++) {
        List<Object> old = NAMES.stream().map(before.get(event)::get).toList();
        boolean same = old.equals(NAMES.stream().map(after.get(event)::get).toList());
        assertThat(same || event > last)
            .as("event %d, after changes from %d on", event, last)
            .isTrue();
        differing += same ? 0 : 1;
      }
    }
    assertThat(differing).as("later events that the changes reached").isPositive();
  }

  @Test
  void aKeysStateIsBoundedWhateverItsEventsAndTimes() {
    HistoryDefinition counts = one(Aggregation.COUNT, null);
    var reader = new ObservationReader(counts);
    var history = new KeyHistory(KeyLayout.of(counts).get(0));
    var random = new Random(1);
    for (int event = 0; event < 100_000; event++) {
      long time =
          RandomEvents.START
              + (event % 5 == 0 ? random.nextLong(-20 * YEAR, 20 * YEAR) : 1000L * event);
      history.add(
          reader.read(new MapEvent(Map.of("time", time, "card", "a"))),
          RandomEvents.START + 1000L * event);
    }

    assertThat(history.bytes()).isLessThan(4000);
    assertThat(
            history
                .values(
                    reader.read(
                        new MapEvent(
                            Map.of("time", RandomEvents.START + 100_000_000, "card", "a"))))
                .number(0))
        .isBetween(2880.0, 3000.0);
  }

  @Test
  void distinctCountsAreExactAtFirstAndThenCloseInAnyOrder() {
    HistoryDefinition distinct = one(Aggregation.DISTINCT, "shop");
    List<Map<String, Object>> events =
        IntStream.rangeClosed(0, 3000)
            .mapToObj(
                shop ->
                    Map.<String, Object>of(
                        "time", RandomEvents.START + shop, "card", "a", "shop", shop))
            .collect(Collectors.toList());
    List<Double> counts =
        enriched(distinct, events).stream()
            .map(row -> (Double) row.get(distinct.names().get(0)))
            .toList();
    Collections.shuffle(events.subList(0, 3000), new Random(1));

    assertThat(counts.subList(0, 128))
        .isEqualTo(IntStream.range(0, 128).mapToObj(count -> (double) count).toList());
    assertThat(counts.get(3000))
        .isBetween(2400.0, 3600.0)
        .isEqualTo(enriched(distinct, events).get(3000).get(distinct.names().get(0)));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 1, 1e-2})
  void aDeviationIsRightEvenWhereItIsTinyBesideTheMean(double spread) {
    HistoryDefinition deviation = one(Aggregation.STD, "amount");
    double[] amounts = new Random(1).doubles(300).map(share -> 1e9 / 3 + spread * share).toArray();
    List<Map<String, Object>> events =
        IntStream.rangeClosed(0, amounts.length)
            .mapToObj(
                i ->
                    Map.<String, Object>of(
                        "time",
                        RandomEvents.START + 9000L * i,
                        "card",
                        "a",
                        "amount",
                        amounts[i % amounts.length]))
            .toList();
    // These differences are exact.
    double[] shifted = Arrays.stream(amounts).map(amount -> amount - amounts[0]).toArray();
    double mean = Arrays.stream(shifted).average().orElseThrow();
    double expected =
        Math.sqrt(
            Arrays.stream(shifted).map(each -> (each - mean) * (each - mean)).sum()
                / (amounts.length - 1));

    assertThat(
            (Double) enriched(deviation, events).get(amounts.length).get(deviation.names().get(0)))
        .isCloseTo(expected, Offset.offset(1e-6 * expected));
  }

  @Test
  void aKeyIsOneCategoryHoweverItIsSpelled() {
    HistoryDefinition counts = one(Aggregation.COUNT, null);
    List<Map<String, Object>> events =
        Stream.of(10_000_000L, "10000000", 1e7, " 10000000.0", "010000000", "NA")
            .map(card -> Map.<String, Object>of("time", "2026-02-01T10:00:00Z", "card", card))
            .toList();

    assertThat(enriched(counts, events).stream().map(row -> row.get(counts.names().get(0))))
        .containsExactly(0.0, 1.0, 2.0, 3.0, 0.0, null);
  }

  @Test
  void versionsStayApartAndNaIsAValueWhereTheModelTakesItForOne() {
    HistoryDefinition distinct = one(Aggregation.DISTINCT, "shop");
    List<Map<String, Object>> events =
        Stream.of("4.1", "4.10", "NA", "null", "")
            .map(
                shop ->
                    Map.<String, Object>of("time", RandomEvents.START, "card", "a", "shop", shop))
            .toList();

    assertThat(enriched(distinct, events).get(4)).containsEntry(distinct.names().get(0), 3.0);
  }

  @Test
  void aStandInTimeGivesNoHistoryAndAHugeKeyIsRefused() {
    History history = History.of(RandomEvents.model(ALL));

    assertThat(history.enrich(Map.of("time", "9999-12-31", "card", "a")))
        .containsEntry(NAMES.get(0), null);
    assertThatThrownBy(
            () -> history.enrich(Map.of("time", RandomEvents.START, "card", "a".repeat(257))))
        .hasMessageContaining("has 257 characters, and history takes 256");
  }

  @Test
  void aModelRefusesARowWithoutItsHistory() {
    Model model = Model.fromBytes(RandomEvents.model(ALL).toBytes());
    Map<String, Object> row = Map.of("time", RandomEvents.START, "card", "a", "amount", 1);

    assertThat(model.definition().features().history()).isEqualTo(ALL);
    assertThatThrownBy(() -> model.newScorer().score(row)).hasMessageContaining("History.enrich");
    assertThat(model.newScorer().score(History.of(model).enrich(row)).margin()).isEqualTo(-1);
  }
}
