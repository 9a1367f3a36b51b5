package io.leafcast.monitor.internal;

import io.leafcast.model.internal.Hashes;
import io.leafcast.modeltopic.internal.FeedbackTopics;
import java.util.List;
import java.util.Optional;
import java.util.Set;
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
import org.apache.kafka.streams.state.Stores;

/**
 * Scores and labels are brought together by event id ({@link Intake}), joined ({@link Join}), and
 * summed into windows, which one task merges ({@link Windows}). The names here are those of stored
 * topics and stores, and so never change.
 */
final class MonitorTopology {
  static final String JOIN_STORE = "join";
  static final String WINDOW_STORE = "windows";
  private static final Serde<byte[]> BYTES = Serdes.ByteArray();

  /** A mark has no key, and names its partition. */
  private static final StreamPartitioner<byte[], byte[]> BY_ID =
      (topic, key, value, partitions) ->
          Optional.of(
              Set.of(
                  key.length == 0 && Message.read(value) instanceof Message.Mark mark
                      ? mark.partition()
                      : (int) Long.remainderUnsigned(Hashes.of(key), partitions)));

  private MonitorTopology() {}

  static Topology of(String scores, FeedbackTopics feedback, Surroundings around) {
    var builder = new StreamsBuilder();
    for (String store : List.of(JOIN_STORE, WINDOW_STORE)) {
      builder.addStateStore(
          Stores.keyValueStoreBuilder(Stores.persistentKeyValueStore(store), BYTES, BYTES));
    }
    Consumed<byte[], byte[]> plain =
        Consumed.with(BYTES, BYTES)
            .withTimestampExtractor((record, partitionTime) -> Math.max(0, record.timestamp()))
            .withOffsetResetPolicy(AutoOffsetReset.earliest());
    KStream<byte[], Join.Output> joined =
        builder.stream(List.of(scores, feedback.labels()), plain)
            .process(() -> new Intake(scores, around), Named.as("intake"))
            .repartition(
                Repartitioned.with(BYTES, BYTES)
                    .withName("by-id")
                    .withNumberOfPartitions(around.rules().partitions())
                    .withStreamPartitioner(BY_ID))
            .process(() -> new Join(around), Named.as("joining"), JOIN_STORE);
    joined
        .filter((id, output) -> output.isExample())
        .mapValues(output -> output.bytes())
        .to(feedback.examples(), Produced.with(BYTES, BYTES));
    joined
        .filter((id, output) -> !output.isExample())
        .mapValues(output -> output.bytes())
        .repartition(Repartitioned.with(BYTES, BYTES).withName("parts").withNumberOfPartitions(1))
        .process(() -> new Windows(around), Named.as("merging"), WINDOW_STORE)
        .to(feedback.metrics(), Produced.with(BYTES, BYTES));
    return builder.build();
  }
}
