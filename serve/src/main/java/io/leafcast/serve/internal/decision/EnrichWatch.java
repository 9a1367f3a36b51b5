package io.leafcast.serve.internal.decision;

import static java.util.Objects.requireNonNull;

import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.status.StatusTopic;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.leases.Lease;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.service.internal.run.BackgroundWork;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.jspecify.annotations.Nullable;

/**
 * Follows enrich on threads of its own: its plan, whether it runs, and the records that it writes.
 */
final class EnrichWatch {
  private static final Duration BETWEEN_LOOKS = Duration.ofMillis(400);
  private static final Duration POLL = Duration.ofMillis(200);

  private final Deployment deployment;
  private final Admin admin;
  private final BooleanSupplier isNeeded;
  private final Consumer<ConsumerRecord<byte[], byte[]>> receiver;
  private final BackgroundWork background;
  private @Nullable StatusTopic plans;
  private @Nullable KafkaConsumer<byte[], byte[]> enriched;
  private volatile @Nullable HistoryPlan plan;
  private volatile boolean isRunning;
  private volatile int partitionsRead;

  /** Reads the plan, and from then on hands over each new record, while events need history. */
  EnrichWatch(
      Deployment deployment,
      BooleanSupplier isNeeded,
      Consumer<ConsumerRecord<byte[], byte[]>> receiver,
      BackgroundWork background) {
    this.deployment = deployment;
    this.isNeeded = isNeeded;
    this.receiver = receiver;
    this.background = background;
    plan = StatusTopic.read(deployment.cluster(), deployment.topics()).plan();
    admin = deployment.cluster().impatientAdmin();
    background.repeat(
        "serve-plan",
        this::look,
        BETWEEN_LOOKS,
        () -> {
          admin.close(Duration.ZERO);
          Optional.ofNullable(plans).ifPresent(StatusTopic::close);
        });
  }

  /** It is null if enrich has never run. */
  @Nullable HistoryPlan plan() {
    return plan;
  }

  /** Whether it will see the enriched record of an event that is appended now. */
  boolean isReading() {
    return partitionsRead > 0;
  }

  /** It takes seconds to notice a kill. */
  boolean isRunning() {
    return isRunning;
  }

  private void look() {
    try {
      if (plans == null) {
        Cluster.await(
            admin.describeTopics(List.of(deployment.topics().enrichedStatus())).allTopicNames());
        plans = StatusTopic.ofPlans(deployment.cluster(), deployment.topics());
      }
    } catch (AuthorizationException hidden) {
      if (isNeeded.getAsBoolean()) {
        throw hidden;
      }
      return;
    }
    HistoryPlan latest = plans.catchUp().plan();
    plan = latest;
    if (latest != null && isNeeded.getAsBoolean()) {
      if (enriched == null) {
        KafkaConsumer<byte[], byte[]> consumer =
            deployment
                .cluster()
                .consumer(
                    Map.of(
                        "isolation.level",
                        "read_uncommitted",
                        "auto.offset.reset",
                        "latest",
                        "fetch.min.bytes",
                        "1",
                        "fetch.max.bytes",
                        "4194304",
                        "request.timeout.ms",
                        "3000"));
        enriched = consumer;
        background.repeat(
            "serve-enriched",
            () -> read(consumer),
            Duration.ZERO,
            () -> consumer.close(CloseOptions.timeout(Duration.ZERO)));
      }
      isRunning = latest.isAttached() || hasMembers(latest.origin().applicationId());
    }
  }

  private boolean hasMembers(String group) {
    try {
      return Lease.holder(admin, group) != Lease.Holder.NOBODY;
    } catch (AuthorizationException hidden) {
      return true;
    }
  }

  /** It need not wait for a commit, since enrich writes the same values again after a crash. */
  private void read(KafkaConsumer<byte[], byte[]> consumer) {
    int partitions = requireNonNull(plan).partitions();
    if (partitionsRead < partitions) {
      consumer.assign(
          IntStream.range(0, partitions)
              .mapToObj(number -> new TopicPartition(deployment.topics().enriched(), number))
              .toList());
      consumer
          .assignment()
          .forEach(partition -> consumer.position(partition, POLL.multipliedBy(10)));
      partitionsRead = partitions;
    }
    consumer.poll(POLL).forEach(receiver);
  }
}
