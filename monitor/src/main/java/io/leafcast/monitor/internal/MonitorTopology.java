package io.leafcast.monitor.internal;

import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.kafka.streams.internal.BatchingConsumer;
import io.leafcast.monitor.internal.context.MonitorContext;
import io.leafcast.monitor.internal.join.KeyByEventId;
import io.leafcast.monitor.internal.join.LabelJoin;
import io.leafcast.monitor.internal.join.migration.Format1Join;
import io.leafcast.monitor.internal.windows.WindowMerger;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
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
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.Stores;

/**
 * The monitor's Kafka Streams topology. Scores and labels are repartitioned by event id ({@link
 * KeyByEventId}), joined ({@link LabelJoin}), and summed into windows, which one task merges
 * ({@link WindowMerger}). The names here become those of internal topics and state stores, so they
 * must never change. {@link Format1Join} converts what an earlier release left to the join.
 */
final class MonitorTopology {
  private static final Serde<byte[]> BYTES = Serdes.ByteArray();

  private static final StreamPartitioner<byte[], byte[]> AS_ADDRESSED =
      (topic, key, value, partitions) -> Optional.of(Set.of(KeyByEventId.partitionOf(key)));

  private MonitorTopology() {}

  /** Its sources take batches, as a {@link BatchingConsumer} makes them. */
  static Topology of(
      MonitorContext monitorContext, Function<String, KeyValueBytesStoreSupplier> stores) {
    Topics topics = monitorContext.job().deployment().topics();
    var builder = new StreamsBuilder();
    for (String store : List.of(LabelJoin.STORE, WindowMerger.STORE)) {
      builder.addStateStore(Stores.keyValueStoreBuilder(stores.apply(store), BYTES, BYTES));
    }
    Consumed<byte[], byte[]> plain =
        Consumed.with(BYTES, BYTES)
            .withTimestampExtractor((record, partitionTime) -> Math.max(0, record.timestamp()))
            .withOffsetResetPolicy(AutoOffsetReset.earliest());
    KStream<byte[], LabelJoin.Output> joined =
        builder.stream(List.of(topics.scores(), topics.labels()), plain)
            .process(() -> new KeyByEventId(monitorContext), Named.as("intake"))
            .repartition(
                Repartitioned.with(BYTES, BYTES)
                    .withName("by-id")
                    .withNumberOfPartitions(monitorContext.rules().partitions())
                    .withStreamPartitioner(AS_ADDRESSED))
            .process(() -> new Format1Join(monitorContext), Named.as("joining"), LabelJoin.STORE);
    joined
        .filter((id, output) -> output.isExample())
        .mapValues(output -> output.bytes())
        .to(topics.examples(), Produced.with(BYTES, BYTES));
    joined
        .filter((id, output) -> !output.isExample())
        .mapValues(output -> output.bytes())
        .repartition(Repartitioned.with(BYTES, BYTES).withName("parts").withNumberOfPartitions(1))
        .process(() -> new WindowMerger(monitorContext), Named.as("merging"), WindowMerger.STORE)
        .to(topics.metrics(), Produced.with(BYTES, BYTES));
    return builder.build();
  }
}
