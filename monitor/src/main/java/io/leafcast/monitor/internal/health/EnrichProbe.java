package io.leafcast.monitor.internal.health;

import static java.util.Objects.requireNonNull;

import io.leafcast.LeafcastException;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.status.EnrichStatus;
import io.leafcast.enrich.internal.status.StatusTopic;
import io.leafcast.internal.messages.UserText;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.clients.KafkaFailures;
import io.leafcast.kafka.internal.leases.Lease;
import io.leafcast.kafka.internal.offsets.Backlog;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.service.internal.run.BackgroundWork;
import io.leafcast.service.internal.run.StallDetector;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Follows enrich by its status topic and its group, so that it may run in any process. */
public final class EnrichProbe {
  private static final String NAME = "Enrich";
  private static final long LONG_BACKLOG = 20_000;
  private static final Duration BETWEEN_LOOKS = Duration.ofSeconds(2);

  private final Deployment deployment;
  private final BooleanSupplier isNeeded;
  private final StallDetector stalls = new StallDetector(Duration.ZERO, System::nanoTime);
  private @Nullable Clients clients;
  private volatile EnrichStatus status = EnrichStatus.NONE;
  private volatile Check latest = new Check(NAME, Check.State.ABSENT, "Its state is being read");

  private record Clients(Admin admin, StatusTopic status, Offsets events, Backlog backlog) {}

  /** It asks the brokers nothing until a version has history features. */
  public EnrichProbe(Deployment deployment, BooleanSupplier isNeeded, BackgroundWork background) {
    this.deployment = deployment;
    this.isNeeded = isNeeded;
    background.repeat("dashboard-enrich", this::look, BETWEEN_LOOKS, this::closeClients);
  }

  /** The history features that were short of their windows, so long before the latest event. */
  public List<String> cold(long ago) {
    EnrichStatus known = status;
    return known.plan() == null || known.plan().isAttached()
        ? List.of()
        : known.cold(feature -> true, ago);
  }

  /** {@code features} are the history features of the versions in use. */
  public Check check(Collection<String> features) {
    Check known = latest;
    if (features.isEmpty()) {
      return new Check(NAME, Check.State.ABSENT, "Not needed: no version in use has history");
    }
    long cold = cold(0).stream().distinct().filter(features::contains).count();
    return known.state() != Check.State.GOOD || cold == 0
        ? known
        : new Check(
            NAME,
            Check.State.WARNING,
            "%s; %d of %d features have less history than their window. To fill them: leafcast send --warm-up DATA"
                .formatted(known.text(), cold, features.size()));
  }

  private void look() {
    try {
      if (isNeeded.getAsBoolean()) {
        latest = ask();
      }
    } catch (KafkaException | LeafcastException failure) {
      latest =
          new Check(
              NAME,
              Check.State.ABSENT,
              "Its state cannot be read: " + KafkaFailures.describe(failure));
    }
  }

  private Check ask() {
    Cluster cluster = deployment.cluster();
    Topics topics = deployment.topics();
    if (clients == null && StatusTopic.read(cluster, topics).plan() != null) {
      clients =
          new Clients(
              cluster.impatientAdmin(),
              new StatusTopic(cluster, topics),
              new Offsets(cluster, topics.events()),
              new Backlog(cluster));
    }
    if (clients == null) {
      return new Check(NAME, Check.State.BAD, "It has never run; start: leafcast enrich");
    }
    Map<TopicPartition, Long> ends = clients.events().latest();
    status = clients.status().catchUp();
    HistoryPlan plan = requireNonNull(status.plan());
    if (plan.isAttached()) {
      return new Check(
          NAME,
          Check.State.ABSENT,
          "It runs inside an application, whose progress is not known here");
    }
    if (Lease.holder(clients.admin(), plan.origin().applicationId()) == Lease.Holder.NOBODY) {
      stalls.reset();
      return new Check(NAME, Check.State.BAD, "It is not running; start: leafcast enrich");
    }
    Map<TopicPartition, Long> done = status.done();
    boolean isBehind = clients.backlog().heads(done, ends).findAny().isPresent();
    stalls.observe(Map.of(NAME, new StallDetector.Position(sum(done), isBehind)));
    String waiting = UserText.count(Math.max(0, sum(ends) - sum(done)), "event") + " behind";
    return stalls.isStalled()
        ? new Check(NAME, Check.State.BAD, "Stalled, " + waiting + "; run: leafcast doctor")
        : sum(ends) - sum(done) > LONG_BACKLOG && isBehind
            ? new Check(NAME, Check.State.WARNING, "Catching up, " + waiting)
            : new Check(NAME, Check.State.GOOD, "Running, " + (isBehind ? waiting : "up to date"));
  }

  private static long sum(Map<TopicPartition, Long> offsets) {
    return offsets.values().stream().mapToLong(Long::longValue).sum();
  }

  private void closeClients() {
    if (clients != null) {
      clients.admin().close(Duration.ZERO);
      clients.status().close();
      clients.events().close();
      clients.backlog().close();
    }
  }
}
