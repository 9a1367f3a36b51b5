package io.leafcast.kafka.streams.internal;

import static java.util.Objects.requireNonNull;

import io.leafcast.kafka.internal.clients.BurstProducer;
import io.leafcast.kafka.internal.topics.OptionalSettings;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerGroupMetadata;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.streams.KafkaClientSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Creates the Kafka clients of one Kafka Streams instance.
 *
 * @param transactionalPrefix the prefix of its transactional ids, which stays the same after a
 *     restart, unlike the one that Kafka Streams generates for an application with no state stores
 */
record InstanceClients(String transactionalPrefix, StreamsInstance.Application application)
    implements KafkaClientSupplier {
  /** Kafka Streams has no setting that keeps it from tuning its own topics. */
  @Override
  public Admin getAdmin(Map<String, Object> settings) {
    Admin admin = Admin.create(settings);
    InvocationHandler handler =
        (proxy, method, arguments) -> {
          if (method.getName().equals("createTopics")) {
            arguments[0] =
                ((Collection<?>) arguments[0])
                    .stream()
                        .map(topic -> OptionalSettings.accepted(admin, (NewTopic) topic))
                        .toList();
          }
          try {
            return method.invoke(admin, arguments);
          } catch (InvocationTargetException thrown) {
            throw requireNonNull(thrown.getCause());
          }
        };
    return (Admin)
        Proxy.newProxyInstance(Admin.class.getClassLoader(), new Class<?>[] {Admin.class}, handler);
  }

  @Override
  public Producer<byte[], byte[]> getProducer(Map<String, Object> settings) {
    var stable = new HashMap<>(settings);
    stable.computeIfPresent(
        ProducerConfig.TRANSACTIONAL_ID_CONFIG,
        (key, madeUp) -> transactionalPrefix + threadSuffix(madeUp.toString()));
    return new BurstProducer(stable) {
      private Map<TopicPartition, OffsetAndMetadata> offsets = Map.of();

      /** Whether those offsets are committed, and nothing has been sent since. */
      private boolean isIdle;

      /** Why the open transaction lacks its offsets, and so may only be aborted. */
      private @Nullable RuntimeException refusal;

      @Override
      public Future<RecordMetadata> send(
          ProducerRecord<byte[], byte[]> record, @Nullable Callback callback) {
        isIdle = false;
        return super.send(record, callback);
      }

      @Override
      public void sendOffsetsToTransaction(
          Map<TopicPartition, OffsetAndMetadata> next, ConsumerGroupMetadata group) {
        try {
          application.commits().before(next);
        } catch (RuntimeException failure) {
          refusal = failure;
          throw failure;
        }
        // Kafka Streams commits after every tick. An empty transaction needs no broker, and so
        // holds no event up.
        if (!isIdle || !next.equals(offsets)) {
          isIdle = false;
          offsets = Map.copyOf(next);
          super.sendOffsetsToTransaction(next, group);
        }
      }

      @Override
      public void abortTransaction() {
        refusal = null;
        super.abortTransaction();
      }

      @Override
      public void commitTransaction() {
        // After a timeout, Kafka Streams commits its other tasks before it aborts. They share this
        // transaction, whose records would then be written again.
        if (refusal != null) {
          throw refusal;
        }
        super.commitTransaction();
        isIdle = true;
        application.commits().after(offsets);
      }
    };
  }

  @Override
  public Consumer<byte[], byte[]> getConsumer(Map<String, Object> settings) {
    return application.consumer().apply(settings);
  }

  @Override
  public Consumer<byte[], byte[]> getRestoreConsumer(Map<String, Object> settings) {
    return new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }

  @Override
  public Consumer<byte[], byte[]> getGlobalConsumer(Map<String, Object> settings) {
    return getRestoreConsumer(settings);
  }

  private static String threadSuffix(String transactionalId) {
    return transactionalId.substring(transactionalId.lastIndexOf('-'));
  }
}
