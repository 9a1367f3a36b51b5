package io.leafcast.enrich.flink.internal;

import static java.util.Objects.requireNonNull;

import io.leafcast.enrich.internal.routing.OperatorMessage;
import io.leafcast.enrich.internal.routing.Router;
import io.leafcast.enrich.internal.run.EnrichSession;
import io.leafcast.kafka.internal.clients.PackedRecord;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.streaming.api.operators.Output;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.util.OutputTag;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;

/**
 * Hosts routers, and reads their partitions. Flink's Kafka source keeps one position for a
 * partition. Here each group of features has its own in the router's state, so that new features
 * can read old events, and this operator therefore has its own consumer.
 */
final class RouterOperator extends SlotOperator<Tuple2<Integer, byte[]>> {
  private static final long serialVersionUID = 1;
  static final OutputTag<Tuple2<Integer, byte[]>> TO_ASSEMBLERS =
      new OutputTag<>("to-assemblers", MESSAGES);

  private final OperatorSetup setup;

  RouterOperator(OperatorSetup setup) {
    this.setup = setup;
  }

  /** Requests go to the main output, which leads to the shards. */
  static void send(Output<StreamRecord<Tuple2<Integer, byte[]>>> output, OperatorMessage message) {
    if (message.kind().isForAShard()) {
      output.collect(element(message));
    } else {
      output.collect(TO_ASSEMBLERS, element(message));
    }
  }

  @Override
  public void open() {
    EnrichSession opened = owned(setup.open(getMetricGroup(), false));
    Map<Integer, Router> routers =
        ownSlots(
            opened.plan().partitions(),
            source -> opened.router(source, store(source), message -> send(output, message)));
    if (routers.isEmpty()) {
      return;
    }
    var sources = new HashMap<TopicPartition, Integer>();
    routers.keySet().forEach(source -> sources.put(setup.job().partition(source), source));
    KafkaConsumer<byte[], byte[]> reader =
        setup.job().cluster().committedReader(Map.of("max.poll.records", "2000"));
    owned(() -> reader.close(CloseOptions.timeout(Duration.ZERO)));
    reader.assign(sources.keySet());
    sources.forEach(
        (partition, source) ->
            reader.seek(partition, requireNonNull(routers.get(source)).position()));
    every(
        0,
        () -> {
          ConsumerRecords<byte[], byte[]> polled = reader.poll(Duration.ofMillis(10));
          for (TopicPartition partition : polled.partitions()) {
            int source = requireNonNull(sources.get(partition));
            opened.route(
                source,
                requireNonNull(routers.get(source)),
                PackedRecord.batch(polled.records(partition)));
          }
        });
    every(EnrichSession.TICK.toMillis(), () -> routers.forEach(opened::tick));
  }

  /** Its input has only the barriers of checkpoints. */
  @Override
  public void processElement(StreamRecord<Tuple2<Integer, byte[]>> unused) {}
}
