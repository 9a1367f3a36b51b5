package io.leafcast.monitor.internal;

import io.leafcast.LeafcastException;
import io.leafcast.internal.messages.UserText;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.clients.KafkaFailures;
import io.leafcast.kafka.internal.leases.Lease;
import io.leafcast.kafka.internal.offsets.ApplicationIds;
import io.leafcast.kafka.internal.offsets.LastRecord;
import io.leafcast.kafka.internal.offsets.MonitorStatus;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.monitor.internal.context.MonitorJob;
import io.leafcast.monitor.internal.join.LabelJoin;
import io.leafcast.service.internal.run.Runner;
import java.util.Optional;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.GroupAuthorizationException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a monitor with a second application id from writing every example again. A lease stops one
 * that starts beside the first, and the last Metrics record stops one that starts after it.
 */
final class ExamplesOwner implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ExamplesOwner.class);

  private final MonitorJob job;
  private final Cluster cluster;
  private final Topics feedback;
  private final String group;
  private @Nullable Lease lease;

  ExamplesOwner(MonitorJob job) {
    this.job = job;
    cluster = job.deployment().cluster();
    feedback = job.deployment().topics();
    group = ApplicationIds.ofExamples(feedback.examples());
  }

  /** Throws if the examples are another monitor's. */
  void require(Runner runner) throws InterruptedException {
    requireOwnRecords();
    try (Admin admin = cluster.admin()) {
      // It asks before it joins, since joining hides the owner until a killed instance has timed
      // out.
      Optional<String> owner = Lease.owner(admin, group);
      lease = Lease.request(cluster, group, feedback.metrics(), job.applicationId());
      while (owner.isEmpty() && !runner.isStopped() && !lease.awaitHeldBy(1)) {
        owner = Lease.owner(admin, group);
      }
      owner.ifPresent(this::requireSame);
    } catch (KafkaException failure) {
      if (KafkaFailures.chain(failure).stream()
          .noneMatch(GroupAuthorizationException.class::isInstance)) {
        throw failure;
      }
      LOG.info(
          "To refuse a second monitor from its first second on, grant Read on the group {}", group);
    }
  }

  @Override
  public void close() {
    if (lease != null) {
      lease.close();
    }
  }

  private void requireOwnRecords() {
    Optional<ConsumerRecord<byte[], byte[]>> last = LastRecord.of(cluster, feedback.metrics());
    Optional<MonitorStatus> status = last.flatMap(record -> MonitorStatus.of(record.headers()));
    if (status.isPresent()) {
      requireSame(status.get().applicationId());
    } else if (last.isPresent()
        && isNew()
        && LastRecord.of(cluster, feedback.examples()).isPresent()) {
      // An earlier release did not name itself in its records.
      throw refusal("another monitor", "that monitor's --application-id");
    }
  }

  /** The changelog of a monitor outlasts its committed offsets. */
  private boolean isNew() {
    try (Admin admin = cluster.admin()) {
      return !Cluster.await(admin.listTopics().names())
          .contains(job.applicationId() + "-" + LabelJoin.STORE + "-changelog");
    }
  }

  private void requireSame(String owner) {
    if (!owner.equals(job.applicationId())) {
      throw refusal(
          "the monitor " + UserText.quote(owner),
          "--application-id " + UserText.printable(owner, 220));
    }
  }

  private LeafcastException refusal(String owner, String id) {
    return new LeafcastException(
        "%s is written by %s, and this one would write every example again; pass %s, or give this one an --examples-topic and a --metrics-topic of its own"
            .formatted(feedback.examples(), owner, id));
  }
}
