package io.leafcast.enrich.streams.internal;

import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.run.EnrichJob;
import io.leafcast.enrich.internal.run.EnrichSession;
import io.leafcast.enrich.internal.run.Planner;
import io.leafcast.kafka.internal.topics.Topics;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.AutoOffsetReset;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Named;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.Repartitioned;
import org.apache.kafka.streams.processor.StreamPartitioner;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.apache.kafka.streams.state.Stores;

/**
 * The enricher's topology: routers, shards and assemblers, with a repartition topic before each of
 * the last two. The names here become those of internal topics and stores, so they must never
 * change.
 */
public final class EnrichTopology {
  private static final Serde<byte[]> BYTES = Serdes.ByteArray();
  private static final String PREFIX = "leafcast-history-";

  private static final String ROUTER = "router";
  private static final String SHARD = "shard";
  private static final Serde<EnrichProcessor.Output> OUTPUT =
      Serdes.serdeFrom(
          (topic, output) -> output.value(),
          (topic, bytes) -> new EnrichProcessor.Output(EnrichProcessor.Target.SHARD, 0, bytes));
  private static final StreamPartitioner<byte[], EnrichProcessor.Output> AS_ADDRESSED =
      (topic, key, output, partitions) -> Optional.of(Set.of(output.partition()));

  /** Gives each processor the session for as long as it runs. */
  interface Sessions {
    EnrichSession acquire(ProcessingContext context);

    default void release() {}
  }

  private final StreamsBuilder builder;
  private final HistoryPlan plan;
  private final Sessions sessions;
  private final Map<TopicPartition, Long> positions;

  EnrichTopology(
      StreamsBuilder builder,
      HistoryPlan plan,
      Sessions sessions,
      Map<TopicPartition, Long> positions) {
    this.builder = builder;
    this.plan = plan;
    this.sessions = sessions;
    this.positions = positions;
  }

  static Topology of(EnrichSession session, Map<TopicPartition, Long> positions) {
    var builder = new StreamsBuilder();
    Topics topics = session.job().topics();
    new EnrichTopology(builder, session.plan(), context -> session, positions)
        .add(builder.stream(topics.events(), plain("events")))
        .to(
            (key, output, context) ->
                output.target() == EnrichProcessor.Target.STATUS
                    ? topics.enrichedStatus()
                    : topics.enriched(),
            Produced.with(BYTES, OUTPUT, AS_ADDRESSED));
    return builder.build();
  }

  /**
   * The internal topics that have a partition for each of the events'. Routers and shards share
   * their tasks.
   */
  static Stream<String> changelogsByPartition(String applicationId) {
    return Stream.of(ROUTER, SHARD)
        .map(store -> applicationId + "-" + PREFIX + store + "-changelog");
  }

  /** Adds the enricher to a user's topology, and returns the enriched events. */
  public static KStream<byte[], byte[]> attach(
      StreamsBuilder builder, KStream<byte[], byte[]> events, EnrichJob job) {
    HistoryPlan plan;
    try (var planner = new Planner(job)) {
      plan = planner.plan();
    }
    return new EnrichTopology(
            builder, plan, new SharedSession(job, plan), new ConcurrentHashMap<>())
        .add(events)
        .filter((key, output) -> output.target() == EnrichProcessor.Target.ENRICHED)
        .mapValues(EnrichProcessor.Output::value);
  }

  KStream<byte[], EnrichProcessor.Output> add(KStream<byte[], byte[]> events) {
    KStream<byte[], EnrichProcessor.Output> routed =
        process(events, ROUTER, store -> new RouterProcessor(store, sessions, positions));
    if (!plan.wasShuffled()) {
      return routed;
    }
    KStream<byte[], EnrichProcessor.Output> updates =
        routed.filter((key, output) -> output.target() == EnrichProcessor.Target.SHARD);

    KStream<byte[], EnrichProcessor.Output> answers =
        process(
            repartition(updates, "updates"),
            SHARD,
            store -> new MessageProcessor(store, sessions, true));
    return process(
        repartition(
            answers.merge(
                routed.filter(
                    (key, output) -> output.target() == EnrichProcessor.Target.ASSEMBLER)),
            "answers"),
        "assembler",
        store -> new MessageProcessor(store, sessions, false));
  }

  private KStream<byte[], EnrichProcessor.Output> process(
      KStream<byte[], byte[]> input, String name, Function<String, EnrichProcessor> processor) {
    String store = PREFIX + name;
    builder.addStateStore(
        Stores.keyValueStoreBuilder(Stores.persistentKeyValueStore(store), BYTES, BYTES));
    return input.process(() -> processor.apply(store), Named.as(store + "-processor"), store);
  }

  private KStream<byte[], byte[]> repartition(
      KStream<byte[], EnrichProcessor.Output> messages, String name) {
    return messages
        .repartition(
            Repartitioned.with(BYTES, OUTPUT)
                .withName(PREFIX + name)
                .withNumberOfPartitions(plan.shards())
                .withStreamPartitioner(AS_ADDRESSED))
        .mapValues(EnrichProcessor.Output::value);
  }

  private static Consumed<byte[], byte[]> plain(String name) {
    return Consumed.with(BYTES, BYTES)
        .withName(PREFIX + name)
        .withTimestampExtractor((record, partitionTime) -> Math.max(0, record.timestamp()))
        .withOffsetResetPolicy(AutoOffsetReset.earliest());
  }
}
