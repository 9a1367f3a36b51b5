package io.leafcast.kafka.internal.leases;

import static java.util.Objects.requireNonNull;

import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.clients.KafkaFailures;
import io.leafcast.kafka.internal.clients.Threads;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ConsumerGroupDescription;
import org.apache.kafka.clients.admin.MemberDescription;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerGroupMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.apache.kafka.common.errors.InconsistentGroupProtocolException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Holds an application id by being a member of its consumer group.
 *
 * <p>A broker lets a member join only if it speaks the protocol of those that are there. Each owner
 * names a protocol of its own, so the members of one owner can join together, and keep out every
 * other owner and Kafka Streams, as Kafka Streams keeps them out. A member that falls silent is
 * removed after 10 s. The broker then refuses any transaction that commits offsets in its name, so
 * an owner that was only paused can do no harm. While the group has a member, the offsets of its
 * topic do not expire.
 */
public final class Lease implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Lease.class);

  /** Starts the name of an owner that is a job on a Flink cluster. */
  public static final String ON_A_CLUSTER = "cluster-";

  private static final String CLIENT = "leafcast-lease-";
  private static final Duration SESSION = Duration.ofSeconds(10);
  private static final Duration POLL = Duration.ofMillis(100);
  private static final Duration BETWEEN_TRIES = Duration.ofMillis(500);

  /** What has joined a group. */
  public enum Holder {
    NOBODY,
    LEASE,
    /** Kafka Streams, or any other consumer. */
    CONSUMERS
  }

  private final String group;
  private final LongSupplier nanos;
  private final Thread member;
  private final CountDownLatch closing = new CountDownLatch(1);
  private volatile @Nullable ConsumerGroupMetadata membership;
  private volatile @Nullable RuntimeException failure;
  private volatile int mostMembers;
  private volatile long awakeAt;

  /** Makes the group's member from its settings. */
  interface Consumers {
    Consumer<byte[], byte[]> of(Map<String, Object> settings);
  }

  private Lease(Consumers consumers, LongSupplier nanos, String group, String topic, String owner) {
    this.group = group;
    this.nanos = nanos;
    member = Threads.daemon("lease", () -> hold(consumers, topic, owner));
  }

  /** Starts asking for the lease, and goes on until it is held or closed. */
  public static Lease request(Cluster cluster, String group, String topic, String owner) {
    return request(cluster::consumer, System::nanoTime, group, topic, owner);
  }

  static Lease request(
      Consumers consumers, LongSupplier nanos, String group, String topic, String owner) {
    var lease = new Lease(consumers, nanos, group, topic, owner);
    lease.member.start();
    return lease;
  }

  /** Asks the brokers what has joined the group. */
  public static Holder holder(Admin admin, String group) {
    Collection<MemberDescription> members = members(admin, group);
    if (members.isEmpty()) {
      return Holder.NOBODY;
    }
    return members.stream().anyMatch(each -> each.clientId().startsWith(CLIENT))
        ? Holder.LEASE
        : Holder.CONSUMERS;
  }

  /** Asks the brokers for the members of any group. */
  public static Collection<MemberDescription> members(Admin admin, String group) {
    return describe(admin, group).map(ConsumerGroupDescription::members).orElse(List.of());
  }

  /** Asks the brokers which owner holds the lease. It is empty while that is being decided. */
  public static Optional<String> owner(Admin admin, String group) {
    return describe(admin, group)
        .filter(found -> !found.members().isEmpty())
        .map(ConsumerGroupDescription::partitionAssignor)
        .filter(protocol -> protocol.startsWith(OwnerAssignor.PREFIX))
        .map(protocol -> protocol.substring(OwnerAssignor.PREFIX.length()));
  }

  /** Waits a moment, and returns whether this many members of the owner have held it together. */
  public boolean awaitHeldBy(int members) throws InterruptedException {
    requireNotLost();
    return mostMembers >= members
        || (!closing.await(POLL.toMillis() / 5, TimeUnit.MILLISECONDS) && mostMembers >= members);
  }

  /**
   * What a transaction must commit its offsets with, for the broker to check the lease.
   *
   * @throws KafkaException if the lease is known to be lost
   */
  public ConsumerGroupMetadata proof() {
    requireNotLost();
    return requireNonNull(membership);
  }

  /** Leaves the group, so that another owner can take over at once. */
  @Override
  public void close() {
    closing.countDown();
    Threads.join(member, Duration.ofSeconds(5));
  }

  private static Optional<ConsumerGroupDescription> describe(Admin admin, String group) {
    try {
      return Optional.ofNullable(
          Cluster.await(admin.describeConsumerGroups(List.of(group)).all()).get(group));
    } catch (GroupIdNotFoundException neverUsed) {
      return Optional.empty();
    }
  }

  /** A process that was frozen for a whole session need not wait for the broker to say so. */
  private void noteAnyPause() {
    if (membership != null && nanos.getAsLong() - awakeAt > SESSION.toNanos()) {
      failure = lost();
    }
  }

  private void requireNotLost() {
    noteAnyPause();
    RuntimeException cause = failure;
    if (cause != null) {
      throw new KafkaException("cannot hold " + group, cause);
    }
  }

  private void hold(Consumers consumers, String topic, String owner) {
    Consumer<byte[], byte[]> consumer = null;
    try {
      consumer = consumers.of(settings(owner));
      consumer.subscribe(List.of(topic));
      for (boolean said = false; closing.getCount() > 0 && failure == null; ) {
        try {
          noteAnyPause();
          awakeAt = nanos.getAsLong();
          consumer.poll(POLL);
        } catch (InconsistentGroupProtocolException taken) {
          if (membership != null) {
            failure = lost();
          } else if (!said) {
            LOG.info(
                "Standing by: {} is held by another process, or still by this one from before an"
                    + " outage",
                group);
            said = true;
          }
          closing.await(BETWEEN_TRIES.toMillis(), TimeUnit.MILLISECONDS);
        }
      }
    } catch (InterruptedException interrupted) {
      failure = lost();
    } catch (RuntimeException thrown) {
      failure = thrown;
    } finally {
      // After a pause, its owner may have failed on a request and be closing it already.
      noteAnyPause();
      RuntimeException cause = failure;
      if (cause != null && membership != null) {
        LOG.warn(
            "This process no longer holds {}, and another may have taken over: {}",
            group,
            KafkaFailures.describe(cause));
      }
      if (consumer != null) {
        consumer.close(CloseOptions.timeout(Duration.ofSeconds(3)));
      }
    }
  }

  /** A new member id means that it was removed, and that another owner may have come and gone. */
  private void joined(ConsumerGroupMetadata now, int members) {
    ConsumerGroupMetadata before = membership;
    if (before != null && !before.memberId().equals(now.memberId())) {
      failure = lost();
      return;
    }
    membership = now;
    mostMembers = Math.max(mostMembers, members);
  }

  private KafkaException lost() {
    return new KafkaException(
        "this process was silent for too long, and lost its hold on " + group);
  }

  private Map<String, Object> settings(String owner) {
    return Map.of(
        ConsumerConfig.GROUP_ID_CONFIG,
        group,
        ConsumerConfig.CLIENT_ID_CONFIG,
        CLIENT + UUID.randomUUID(),
        ConsumerConfig.GROUP_PROTOCOL_CONFIG,
        "classic",
        ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG,
        (int) SESSION.toMillis(),
        ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG,
        500,
        // This is also how long the broker waits for a paused member to rejoin.
        ConsumerConfig.MAX_POLL_INTERVAL_MS_CONFIG,
        30_000,
        ConsumerConfig.PARTITION_ASSIGNMENT_STRATEGY_CONFIG,
        List.of(OwnerAssignor.class),
        OwnerAssignor.OWNER,
        owner,
        OwnerAssignor.LISTENER,
        (OwnerAssignor.Listener) this::joined);
  }
}
