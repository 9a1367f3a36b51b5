package io.leafcast.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.enrich.internal.plan.Enrichment;
import io.leafcast.enrich.internal.plan.HistorySelector;
import io.leafcast.history.History;
import io.leafcast.history.RandomEvents;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryValues;
import io.leafcast.model.internal.values.ValueRules;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.record.TimestampType;

/**
 * Sends events with keys and times to a site, and holds what enrich wrote against the offline
 * values.
 */
final class HistorySite {
  static final HistoryDefinition TWO_KEYS = RandomEvents.definition(true, "card", "shop");

  private final Site site;
  private final RandomEvents events = new RandomEvents(1);
  private final Random random = new Random(1);

  HistorySite(Site site) {
    this.site = site;
    TopicSetup.prepare(site.cluster, site.topics).prepareEnriched(site.cluster, site.topics);
  }

  /** A model that reads the same events, and has no history. */
  static ModelDefinition withoutHistory() {
    return new ModelDefinition(
        new Features(
            List.of(new Column.Numeric("amount"), new Column.Numeric("id")),
            false,
            List.of(),
            ValueRules.DEFAULT),
        new Forest(0, List.of()),
        LinearLayer.of(new Forest(0, List.of())),
        null,
        0.5,
        Provenance.UNKNOWN);
  }

  /** Keeps events flowing while the action runs, and a little after. */
  void sendDuring(Runnable action) throws Exception {
    CompletableFuture<Void> running = CompletableFuture.runAsync(action);
    Site.patiently()
        .pollInterval(Duration.ofMillis(50))
        .until(
            () -> {
              send(9, event -> event % 3);
              return running.isDone();
            });
    running.get();
    send(60, event -> event % 3);
  }

  void awaitScored() throws InterruptedException {
    site.awaitCount(site.topics.scores(), site.read(site.topics.events()).size());
  }

  Path modelFile(HistoryDefinition history) {
    Path file = site.folder.resolve(Integer.toHexString(history.names().hashCode()) + ".model");
    RandomEvents.model(history).save(file);
    return file;
  }

  List<String> enrich(String engine, String state, HistoryDefinition... histories) {
    return Child.words(
        "enrich",
        Stream.of(histories).map(this::modelFile).toList(),
        site.flags(),
        "--engine",
        engine,
        "--state-dir",
        site.folder.resolve(state));
  }

  void enrichAll(String engine, HistoryDefinition... histories) {
    Commands.run(enrich(engine, "state", histories), "--until", System.currentTimeMillis() + 1);
  }

  /**
   * Sends events whose amounts round in sums, each to the partition that the function names, or
   * with null by its card.
   */
  synchronized void send(int count, IntFunction<Integer> partition) {
    var pending = new ArrayList<Future<RecordMetadata>>();
    for (int i = 0; i < count; i++) {
      Map<String, Object> event = events.next(5 * RandomEvents.HOP);
      event.computeIfPresent("amount", (name, amount) -> 100 * random.nextDouble());
      byte[] key =
          partition.apply(i) == null && event.get("card") instanceof String card
              ? card.getBytes(UTF_8)
              : null;
      pending.add(
          site.send(
              new ProducerRecord<>(
                  site.topics.events(),
                  partition.apply(i),
                  key,
                  Commands.JSON.valueToTree(event).toString().getBytes(UTF_8))));
    }
    pending.forEach(Cluster::await);
  }

  void awaitEnriched() throws InterruptedException {
    site.awaitCount(site.topics.enriched(), site.read(site.topics.events()).size());
  }

  /** The offline values for the order of the events topic, by the events' positions. */
  @SuppressWarnings("unchecked")
  Map<String, Map<String, Object>> offline(HistoryDefinition definition) throws Exception {
    var order = new HashMap<ConsumerRecord<byte[], byte[]>, Long>();
    var latest = new HashMap<Integer, Long>();
    List<ConsumerRecord<byte[], byte[]>> records = site.read(site.topics.events());
    records.forEach(
        record ->
            order.put(
                record,
                latest.merge(
                    record.partition(),
                    record.timestampType() == TimestampType.CREATE_TIME
                            && record.timestamp() > System.currentTimeMillis()
                        ? 0
                        : record.timestamp(),
                    Math::max)));
    records.sort(
        Comparator.<ConsumerRecord<byte[], byte[]>, Long>comparing(order::get)
            .thenComparing(ConsumerRecord::partition)
            .thenComparing(ConsumerRecord::offset));
    History history = History.of(RandomEvents.model(definition));
    var rows = new HashMap<String, Map<String, Object>>();
    for (ConsumerRecord<byte[], byte[]> record : records) {
      rows.put(
          record.topic() + "-" + record.partition() + "-" + record.offset(),
          history.enrich(Commands.JSON.readValue(record.value(), Map.class)));
    }
    return rows;
  }

  void assertEnrichedOnce(HistoryDefinition definition) throws Exception {
    assertEnrichedOnce(definition, record -> true);
  }

  /**
   * Each event has one record in its own place, and those that are compared have the offline values
   * to the bit.
   */
  void assertEnrichedOnce(
      HistoryDefinition definition, Predicate<ConsumerRecord<byte[], byte[]>> isCompared)
      throws Exception {
    Map<String, Map<String, Object>> expected = offline(definition);
    List<ConsumerRecord<byte[], byte[]>> enriched = site.read(site.topics.enriched());
    assertThat(contents(enriched)).isEqualTo(contents(site.read(site.topics.events())));

    assertThat(enriched.stream().filter(isCompared))
        .isNotEmpty()
        .allSatisfy(
            record -> {
              Enrichment found = enrichmentOf(record);
              assertValues(
                  record,
                  definition,
                  expected.get(found.topic() + "-" + found.partition() + "-" + found.offset()));
            });
  }

  /** The enriched record has the row's values to the bit. */
  static void assertValues(
      ConsumerRecord<byte[], byte[]> record,
      HistoryDefinition definition,
      Map<String, Object> row) {
    HistoryValues values = new HistorySelector(definition).select(enrichmentOf(record));
    assertThat(IntStream.range(0, values.size()).mapToObj(values::get).toList())
        .as("%s", row.get("id"))
        .isEqualTo(definition.names().stream().map(row::get).toList());
  }

  private static Enrichment enrichmentOf(ConsumerRecord<byte[], byte[]> record) {
    return Enrichment.read(record.headers().lastHeader("leafcast.history").value());
  }

  private static Map<Integer, List<String>> contents(List<ConsumerRecord<byte[], byte[]>> records) {
    return records.stream()
        .collect(
            Collectors.groupingBy(
                ConsumerRecord::partition,
                Collectors.mapping(
                    record ->
                        record.timestamp()
                            + Arrays.toString(record.key())
                            + new String(record.value(), UTF_8),
                    Collectors.toList())));
  }
}
