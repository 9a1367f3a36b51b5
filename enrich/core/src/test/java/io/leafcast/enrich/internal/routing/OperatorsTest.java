package io.leafcast.enrich.internal.routing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.enrich.internal.migration.EarlierStatus;
import io.leafcast.enrich.internal.plan.Enrichment;
import io.leafcast.enrich.internal.plan.FeatureGroup;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.plan.HistorySelector;
import io.leafcast.enrich.internal.plan.Progress;
import io.leafcast.enrich.internal.state.LabelLog;
import io.leafcast.enrich.internal.state.LabelUpdate;
import io.leafcast.enrich.internal.state.StateSpace;
import io.leafcast.history.History;
import io.leafcast.history.RandomEvents;
import io.leafcast.model.internal.history.Aggregation;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryValues;
import io.leafcast.model.internal.values.KeyRule;
import io.leafcast.model.internal.values.ValueRules;
import io.leafcast.schemas.internal.avro.AvroInput;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OperatorsTest {
  static final int PARTITIONS = 4;
  static final int EVENTS = 400;
  static final HistoryDefinition TWO_KEYS = RandomEvents.definition(true, "card", "shop");

  static HistoryPlan plan(long epoch, FeatureGroup... groups) {
    return new HistoryPlan(
        epoch,
        new HistoryPlan.Origin(99, "id", "events", "topic id", Collections.nCopies(PARTITIONS, 0L)),
        PARTITIONS,
        List.of(groups));
  }

  static FeatureGroup shuffled(long id, HistoryDefinition history) {
    return new FeatureGroup(id, history, true, List.of());
  }

  /**
   * The last partition is idle, timestamps tie and step back, and most labels come by id, in a
   * further log.
   */
  static List<List<SimulatedEngine.Logged>> logs(long seed, boolean byCard) {
    var random = new Random(seed);
    List<List<SimulatedEngine.Logged>> logs =
        Stream.<List<SimulatedEngine.Logged>>generate(ArrayList::new)
            .limit(PARTITIONS + 1)
            .toList();
    long timestamp = 1000;
    for (Map<String, Object> event : new RandomEvents(seed).next(EVENTS, 0)) {
      timestamp += random.nextInt(3) == 0 ? 5 : 0;
      int source =
          byCard
              ? Math.floorMod(Objects.hashCode(event.get("card")), PARTITIONS - 1)
              : random.nextInt(PARTITIONS - 1);
      Object label = random.nextInt(3) == 0 ? null : event.remove("fraud");
      // An event that has its own label gets it by id too.
      Object ofExample = label == null ? event.get("fraud") : label;
      logs.get(source)
          .add(
              new SimulatedEngine.Logged(
                  source, logs.get(source).size(), timestamp - random.nextInt(10) / 9, event));
      if (ofExample != null) {
        logs.get(PARTITIONS)
            .add(
                new SimulatedEngine.Logged(
                    PARTITIONS,
                    logs.get(PARTITIONS).size(),
                    timestamp + 5 * random.nextInt(20),
                    Map.of("event", event, "label", ofExample)));
      }
    }
    return logs;
  }

  @SuppressWarnings("unchecked")
  private static Map<String, Object> eventOf(SimulatedEngine.Logged label) {
    return (Map<String, Object>) label.fields().get("event");
  }

  /** Each label counts just after its place in the order. */
  private static SimulatedEngine engine(long seed, List<List<SimulatedEngine.Logged>> logs) {
    var engine = new SimulatedEngine(seed, logs);
    long order = 0;
    for (SimulatedEngine.Logged label : logs.get(PARTITIONS)) {
      order = Math.max(order, label.timestamp());
      engine.labels.add(
          eventOf(label).get("id").toString(),
          order + 1 - LabelLog.LAG,
          label.fields().get("label").toString());
    }
    return engine;
  }

  /** The values that one thread gives the events in the order of the logs, by id. */
  static Map<Long, List<Object>> inOneThread(
      HistoryDefinition definition, List<List<SimulatedEngine.Logged>> logs) {
    var merged = new ArrayList<SimulatedEngine.Logged>();
    for (List<SimulatedEngine.Logged> log : logs) {
      long order = 0;
      for (SimulatedEngine.Logged record : log) {
        order = Math.max(order, record.timestamp());
        merged.add(
            new SimulatedEngine.Logged(record.source(), record.offset(), order, record.fields()));
      }
    }
    merged.sort(Comparator.comparingLong(SimulatedEngine.Logged::timestamp));
    History history = History.of(RandomEvents.model(definition));
    var values = new TreeMap<Long, List<Object>>();
    List<String> names = definition.names();
    for (SimulatedEngine.Logged record : merged) {
      if (record.source() < PARTITIONS) {
        values.put(
            (Long) record.fields().get("id"),
            names.stream().map(history.enrich(record.fields())::get).toList());
      } else {
        history.addLabel(eventOf(record), record.fields().get("label").equals(1L));
      }
    }
    return values;
  }

  static void assertWritten(
      Map<Long, byte[]> written,
      HistoryDefinition definition,
      List<List<SimulatedEngine.Logged>> logs) {
    Map<Long, List<Object>> expected = inOneThread(definition, logs);
    var selector = new HistorySelector(definition);
    assertThat(written)
        .isNotEmpty()
        .allSatisfy(
            (id, header) -> {
              HistoryValues values = selector.select(Enrichment.read(header));
              assertThat(IntStream.range(0, values.size()).mapToObj(values::get).toList())
                  .as("event %d", id)
                  .isEqualTo(expected.get(id));
            });
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void anyOrderOfArrivalAndAnyRestartGiveTheValuesOfTheLogsOrder(long seed) {
    var logs = logs(seed, false);
    var engine = engine(seed, logs);
    engine.start(plan(1, shuffled(1, TWO_KEYS)));
    engine.runUntil(EVENTS);

    assertWritten(engine.written, TWO_KEYS, logs);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2})
  void soDoEventsThatShareTheirTimesAndDoNotSeeEachOther(long seed) {
    var logs = logs(seed, false);
    long step = 30 * RandomEvents.MINUTE;
    logs.stream()
        .limit(PARTITIONS)
        .flatMap(List::stream)
        .forEach(
            record ->
                record
                    .fields()
                    .computeIfPresent("time", (name, time) -> (long) time / step * step));
    HistoryDefinition simultaneous = TWO_KEYS.withSimultaneous(true);
    var engine = engine(seed, logs);
    engine.start(plan(1, shuffled(1, simultaneous)));
    engine.runUntil(EVENTS);

    assertWritten(engine.written, simultaneous, logs);
    assertThat(inOneThread(simultaneous, logs)).isNotEqualTo(inOneThread(TWO_KEYS, logs));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void aNewGroupReadsTheOldEventsAndADroppedOneLeavesNoState(long seed) {
    var logs = logs(seed, true);
    HistoryDefinition byCard = RandomEvents.definition(false, "card");
    HistoryDefinition byShop = RandomEvents.definition(true, "shop");
    var local = new FeatureGroup(1, byCard, false, List.of());
    var engine = engine(seed, logs);
    engine.start(plan(1, local, shuffled(2, RandomEvents.definition(false, "country"))));
    engine.runUntil(EVENTS / 4);
    var early = new HashSet<>(engine.written.keySet());

    engine.start(plan(2, local, shuffled(3, byShop)));
    engine.runUntil(EVENTS);

    assertWritten(engine.written, byCard, logs);
    engine.written.keySet().removeAll(early);
    assertWritten(engine.written, byShop, logs);
    engine.runUntilQuiet();
    assertThat(engine.stores.values())
        .allSatisfy(store -> assertThat(store.keys("2/", 1)).isEmpty());
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5, 6})
  void noEventWaitsForAGroupThatIsFillingAndItsValuesAreWholeOnceItIsServed(long seed) {
    var logs = logs(seed, false);
    HistoryDefinition byCard = RandomEvents.definition(true, "card");
    HistoryDefinition byShop = RandomEvents.definition(true, "shop");
    var engine = engine(seed, logs);
    engine.start(plan(1, shuffled(1, byCard)));
    engine.runUntil(EVENTS / 4);

    engine.fills = false;
    engine.plan = plan(2, shuffled(1, byCard), shuffled(2, byShop)).withFilling(List.of(2L));
    engine.runUntil(EVENTS / 2);
    engine.fills = true;
    engine.runUntil(EVENTS * 5 / 8);
    var early = new HashSet<>(engine.written.keySet());
    engine.plan = plan(3, shuffled(1, byCard), shuffled(2, byShop));
    engine.runUntil(EVENTS);

    assertWritten(engine.written, byCard, logs);
    engine.written.keySet().removeAll(early);
    assertWritten(engine.written, byShop, logs);
  }

  @Test
  void featuresOfAnOlderAndANewerModelEachReadTheKeyByTheirOwnRule() {
    var logs = logs(5, false);
    HistoryDefinition byCard = RandomEvents.definition(false, "card");
    HistoryDefinition older =
        byCard.withRules(byCard.rules().withEdition(ValueRules.Edition.SECOND));
    HistoryDefinition newer =
        byCard.withKeyRules(Map.of("card", new KeyRule(KeyRule.LetterCase.LOWER, 0, true)));
    for (SimulatedEngine.Logged event : logs.get(0)) {
      event
          .fields()
          .computeIfPresent("card", (name, card) -> card.toString().toUpperCase(Locale.ROOT));
    }
    var engine = engine(5, logs);
    engine.start(plan(1, shuffled(1, older), shuffled(2, newer)));
    engine.runUntil(EVENTS);

    assertWritten(engine.written, older, logs);
    assertWritten(engine.written, newer, logs);
    assertThat(engine.written.values().stream().map(Enrichment::read))
        .anyMatch(each -> !values(older, each).equals(values(newer, each)));
  }

  private static List<?> values(HistoryDefinition history, Enrichment enrichment) {
    HistoryValues values = new HistorySelector(history).select(enrichment);
    return IntStream.range(0, values.size()).mapToObj(values::get).toList();
  }

  @Test
  void anEnricherThatLostItsStateWritesNothingTwice() {
    var logs = logs(7, false);
    var engine = engine(7, logs);
    engine.start(plan(1, shuffled(1, TWO_KEYS)));
    engine.runUntil(EVENTS / 2);

    engine.stores.clear();
    engine.channels.clear();
    engine.start(plan(1, shuffled(1, TWO_KEYS)));
    engine.runUntil(EVENTS);

    assertWritten(engine.written, TWO_KEYS, logs);
  }

  @Test
  void anUnreadableEventIsPassedOnWithItsReasonAndFeedsNothing() {
    var logs = logs(8, false);
    Map<String, Object> bad = logs.get(0).get(5).fields();
    bad.put("amount", "much");
    var engine = engine(8, logs);
    engine.start(plan(1, shuffled(1, TWO_KEYS)));
    engine.runUntil(EVENTS);

    Enrichment refused = Enrichment.read(engine.written.remove((Long) bad.get("id")));
    assertThatThrownBy(() -> new HistorySelector(TWO_KEYS).select(refused))
        .hasMessage("\"much\" in column amount is not a number");
    bad.keySet().retainAll(List.of("id"));
    assertWritten(engine.written, TWO_KEYS, logs);
  }

  /** The fixture is a run of seed 1, stopped with events in every queue. */
  @Test
  void goesOnFromThePlanStateAndMessagesOfFormat1() throws IOException {
    var in =
        new AvroInput(
            new GZIPInputStream(getClass().getResourceAsStream("/formats/stage-1.gz"))
                .readAllBytes());
    var logs = logs(1, false);
    var engine = engine(2, logs);
    HistoryPlan plan = EarlierStatus.plan(in);
    engine.stores.putAll(
        in.readMap(each -> new MapStore(new TreeMap<>(each.readMap(AvroInput::readBytes)))));
    engine.channels.putAll(
        in.readMap(each -> new ArrayDeque<>(each.readList(AvroInput::readBytes))));
    in.readItems(() -> engine.written.put(in.readLong(), in.readBytes()));
    in.readList(each -> Progress.read(each, 0)).forEach(engine::progress);
    assertThat(engine.written).hasSizeBetween(1, EVENTS / 2);

    engine.assumesNegative = false;
    Set<Object> routed = new HashSet<>();
    for (int source = 0; source < PARTITIONS; source++) {
      long position =
          StateSpace.of(engine.stores.get("router" + source), 1)
              .child("router")
              .longs("position", 0)[0];
      logs.get(source).stream()
          .limit(position)
          .forEach(event -> routed.add(event.fields().get("id")));
    }
    long order = 0;
    for (SimulatedEngine.Logged label : logs.get(PARTITIONS)) {
      order = Math.max(order, label.timestamp());
      var keys = new HashMap<String, String>();
      if (routed.contains(eventOf(label).get("id")) && !eventOf(label).containsKey("fraud")) {
        eventOf(label).forEach((name, value) -> keys.put(name, value.toString()));
      }
      engine.examples.add(
          0,
          new LabelUpdate(
              "0", order + 1 - LabelLog.LAG, label.fields().get("label").toString(), false, keys));
    }
    engine.start(plan);
    engine.runUntil(EVENTS);

    assertWritten(
        engine.written,
        TWO_KEYS
            .only(feature -> feature.function().compareTo(Aggregation.STD) < 0)
            .withRules(ValueRules.DEFAULT.withEdition(ValueRules.Edition.SECOND))
            .withSimultaneous(false),
        logs);
  }
}
