package io.leafcast.monitor.internal.health;

import io.leafcast.LeafcastException;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.service.internal.run.BackgroundWork;
import java.time.Duration;
import java.util.Optional;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Asks the brokers a small question each second, since a quiet topic looks like a dead cluster. */
public final class BrokerContact {
  private static final Duration BETWEEN_QUESTIONS = Duration.ofSeconds(1);
  private static final Duration TOO_LONG = Duration.ofSeconds(10);
  private static final Logger LOG = LoggerFactory.getLogger(BrokerContact.class);

  private final Cluster cluster;
  private @Nullable Admin admin;
  private volatile long heardAt = System.nanoTime();

  public BrokerContact(Cluster cluster, BackgroundWork background) {
    this.cluster = cluster;
    background.repeat(
        "dashboard-brokers",
        this::ask,
        BETWEEN_QUESTIONS,
        () -> Optional.ofNullable(admin).ifPresent(open -> open.close(Duration.ZERO)));
  }

  /** Such as "no broker has answered for 12s". It is empty while one answers. */
  public Optional<String> silence() {
    Duration silent = Duration.ofNanos(System.nanoTime() - heardAt);
    return silent.compareTo(TOO_LONG) < 0
        ? Optional.empty()
        : Optional.of("no broker has answered for " + Spans.roughly(silent.toMillis()));
  }

  private void ask() {
    try {
      if (admin == null) {
        admin = cluster.impatientAdmin();
      }
      Cluster.await(admin.describeCluster().nodes());
      heardAt = System.nanoTime();
    } catch (KafkaException | LeafcastException away) {
      LOG.debug("The brokers cannot be asked now", away);
    }
  }
}
