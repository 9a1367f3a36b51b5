package io.leafcast.kafka.streams.internal;

import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.leases.Lease;
import io.leafcast.kafka.internal.topics.TopicLimits;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.MemberToRemove;
import org.apache.kafka.clients.admin.RemoveMembersFromConsumerGroupOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.apache.kafka.common.errors.UnknownMemberIdException;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.CloseOptions.GroupMembershipOperation;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;

/**
 * One instance of an exactly-once Kafka Streams application, with an identity that survives a kill.
 */
public final class StreamsInstance implements AutoCloseable {
  private static final Duration TIME_TO_COMMIT = Duration.ofSeconds(5);

  private final CompletableFuture<Throwable> failure = new CompletableFuture<>();
  private final InstanceSlot slot;
  private final KafkaStreams streams;
  private final Runnable interruptWaits;

  /**
   * The topology and settings of the application.
   *
   * @param kafka the user's settings, which override the tuning defaults but not the required
   *     settings
   * @param consumer makes the consumer of the input topics
   */
  public record Application(
      String id,
      Topology topology,
      Map<String, String> kafka,
      TopicLimits limits,
      int threads,
      Function<Map<String, Object>, Consumer<byte[], byte[]>> consumer,
      CommitCheck commits) {}

  /** Hears of the offsets of each transaction, on any stream thread. */
  public interface CommitCheck {
    CommitCheck NONE = offsets -> {};

    /** Throws to keep the transaction from being committed. */
    void before(Map<TopicPartition, OffsetAndMetadata> offsets);

    default void after(Map<TopicPartition, OffsetAndMetadata> offsets) {}
  }

  /** {@code interruptWaits} frees a thread that would keep the instance from closing. */
  public StreamsInstance(Application application, Path stateDir, Runnable interruptWaits) {
    this.interruptWaits = interruptWaits;
    slot = InstanceSlot.take(stateDir);
    try {
      streams =
          new KafkaStreams(
              application.topology(),
              settings(application, slot),
              new InstanceClients(application.id() + "-" + slot.id(), application));
    } catch (RuntimeException unusable) {
      slot.close();
      throw unusable;
    }
  }

  /**
   * Removes what a killed or failed run left of this instance in its group. Otherwise the broker
   * gives it back that run's assignment, which does not fit a topology that has changed.
   */
  public void leaveEarlierMembership(Admin admin, String applicationId) {
    try {
      List<MemberToRemove> own =
          Lease.members(admin, applicationId).stream()
              .flatMap(member -> member.groupInstanceId().stream())
              .filter(id -> id.startsWith(slot.id()))
              .map(MemberToRemove::new)
              .toList();
      if (!own.isEmpty()) {
        Cluster.await(
            admin
                .removeMembersFromConsumerGroup(
                    applicationId, new RemoveMembersFromConsumerGroupOptions(own))
                .all());
      }
    } catch (GroupIdNotFoundException | UnknownMemberIdException gone) {
      // There is nothing to remove.
    }
  }

  /**
   * Starts the instance. {@code running} is called once, when partitions are first assigned to it.
   */
  public void start(Runnable running) {
    var announced = new AtomicBoolean();
    streams.setStateListener(
        (now, before) -> {
          if (now == KafkaStreams.State.RUNNING && !announced.getAndSet(true)) {
            running.run();
          }
        });
    streams.setUncaughtExceptionHandler(
        thrown -> {
          failure.complete(thrown);
          return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
        });
    streams.start();
  }

  public Optional<Throwable> failure() {
    return Optional.ofNullable(failure.getNow(null));
  }

  @Override
  public void close() {
    try (slot) {
      if (!streams.close(
          CloseOptions.timeout(TIME_TO_COMMIT)
              .withGroupMembershipOperation(GroupMembershipOperation.LEAVE_GROUP))) {
        // A thread is blocked on a model or the registry. Its uncommitted work is redone after a
        // restart.
        interruptWaits.run();
        streams.close(TIME_TO_COMMIT);
      }
    }
  }

  private static Properties settings(Application application, InstanceSlot slot) {
    var settings = new Properties();
    settings.putAll(application.limits().tuning());
    settings.put(ConsumerConfig.MAX_POLL_RECORDS_CONFIG, 2000);
    // The time until other instances take over from one that died and does not come back.
    settings.put(ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG, 10_000);
    settings.put(ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG, 500);
    settings.put(ConsumerConfig.GROUP_INSTANCE_ID_CONFIG, slot.id());

    // Partitions that are added are noticed within this time.
    settings.put(StreamsConfig.mainConsumerPrefix(ConsumerConfig.METADATA_MAX_AGE_CONFIG), 3000);
    settings.put(StreamsConfig.ROCKSDB_CONFIG_SETTER_CLASS_CONFIG, BoundedRocksDb.class);
    settings.putAll(application.kafka());

    settings.put(StreamsConfig.APPLICATION_ID_CONFIG, application.id());
    settings.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
    settings.put(StreamsConfig.GROUP_PROTOCOL_CONFIG, "classic");
    settings.put(StreamsConfig.NUM_STREAM_THREADS_CONFIG, application.threads());
    settings.put(StreamsConfig.STATE_DIR_CONFIG, slot.folder().toString());
    application
        .limits()
        .required()
        .forEach((name, value) -> settings.put(StreamsConfig.producerPrefix(name), value));
    return settings;
  }
}
