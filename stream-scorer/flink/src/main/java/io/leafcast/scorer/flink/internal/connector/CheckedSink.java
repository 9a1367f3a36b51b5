package io.leafcast.scorer.flink.internal.connector;

import io.leafcast.scorer.internal.config.ScorerConfig;
import java.lang.reflect.Field;
import java.util.Collection;
import java.util.List;
import java.util.Properties;
import org.apache.flink.api.connector.sink2.Committer;
import org.apache.flink.api.connector.sink2.CommitterInitContext;
import org.apache.flink.api.connector.sink2.WriterInitContext;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.sink.KafkaWriterState;
import org.apache.flink.connector.kafka.sink.TransactionNamingStrategy;
import org.apache.flink.connector.kafka.sink.TwoPhaseCommittingStatefulSink;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.flink.streaming.api.connector.sink2.CommittableMessage;
import org.apache.flink.streaming.api.connector.sink2.SupportsPostCommitTopology;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.kafka.clients.admin.Admin;

/** An exactly-once {@link KafkaSink} whose commits go through a {@link CheckedCommitter}. */
public final class CheckedSink
    implements TwoPhaseCommittingStatefulSink<KafkaRecord, KafkaWriterState, KafkaCommittable>,
        SupportsPostCommitTopology<KafkaCommittable> {
  private static final long serialVersionUID = 1;

  private final ScorerConfig config;
  private final String topic;
  private final KafkaSink<KafkaRecord> kafka;

  public CheckedSink(
      ScorerConfig config, String topic, String transactionalPrefix, Properties producer) {
    this.config = config;
    this.topic = topic;
    kafka =
        KafkaSink.<KafkaRecord>builder()
            .setKafkaProducerConfig(producer)
            .setRecordSerializer(new KafkaRecordSerializer(topic))
            .setDeliveryGuarantee(DeliveryGuarantee.EXACTLY_ONCE)
            .setTransactionalIdPrefix(transactionalPrefix)
            // The default takes a new id for each checkpoint, and brokers keep each for a week.
            .setTransactionNamingStrategy(TransactionNamingStrategy.POOLING)
            .build();
  }

  @Override
  public Committer<KafkaCommittable> createCommitter(CommitterInitContext context) {
    return new CheckedCommitter(kafka.createCommitter(context), config.cluster(), topic);
  }

  @Override
  public PrecommittingStatefulSinkWriter<KafkaRecord, KafkaWriterState, KafkaCommittable>
      createWriter(WriterInitContext context) {
    return restoreWriter(context, List.of());
  }

  @Override
  public PrecommittingStatefulSinkWriter<KafkaRecord, KafkaWriterState, KafkaCommittable>
      restoreWriter(WriterInitContext context, Collection<KafkaWriterState> state) {
    var writer = kafka.restoreWriter(context, state);
    closeAdminClient(writer);
    return writer;
  }

  @Override
  public SimpleVersionedSerializer<KafkaCommittable> getCommittableSerializer() {
    return kafka.getCommittableSerializer();
  }

  @Override
  public SimpleVersionedSerializer<KafkaWriterState> getWriterStateSerializer() {
    return kafka.getWriterStateSerializer();
  }

  @Override
  public void addPostCommitTopology(DataStream<CommittableMessage<KafkaCommittable>> committer) {
    kafka.addPostCommitTopology(committer);
  }

  /**
   * The connector's writer opens an admin client to abort old transactions as it starts, and never
   * closes it. Its thread would keep every class of the job on a task manager.
   */
  private static void closeAdminClient(Object writer) {
    try {
      Field field = writer.getClass().getDeclaredField("adminClient");
      field.setAccessible(true);
      if (field.get(writer) instanceof Admin admin) {
        field.set(writer, null);
        admin.close();
      }
    } catch (ReflectiveOperationException changed) {
      throw new LinkageError(
          "the Kafka connector is not the one that the job was built with", changed);
    }
  }
}
