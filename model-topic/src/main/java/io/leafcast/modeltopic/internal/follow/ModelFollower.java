package io.leafcast.modeltopic.internal.follow;

import static java.util.Objects.requireNonNull;

import io.leafcast.LeafcastException;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.model.internal.kernel.CompiledModel;
import io.leafcast.modeltopic.internal.entries.Entry;
import io.leafcast.modeltopic.internal.entries.ReleaseSchedule;
import io.leafcast.modeltopic.internal.follow.TopicPoller.Reading;
import io.leafcast.modeltopic.internal.settings.SettingsSchedule;
import io.leafcast.schemas.internal.score.Flag;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Applies the swap rule, for any number of threads. Followers of one topic in a JVM share one
 * consumer and one copy of each version.
 *
 * <p>An event is answered only when no unseen release can apply to it. A release that a read missed
 * was stamped after the read began, so it takes effect at least one lead time after that. An event
 * stamped by the broker cannot be later than now. So it is enough that the last read began less
 * than a lead time ago, which the local timer can tell even if the wall clock is wrong.
 *
 * <pre>
 * 0.0 s  a read of the topic begins, and sees every release stamped so far
 * 1.5 s  the read is no longer fresh, so events wait for a newer one
 * 2.0 s  the earliest time at which a release that it missed can take effect
 * </pre>
 */
public final class ModelFollower implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ModelFollower.class);

  /** The lead time, less a margin for replication and for clocks that differ between brokers. */
  private static final long FRESH_MILLIS = Entry.Release.LEAST_LEAD_MILLIS - 500;

  private static final long FRESH_NANOS = TimeUnit.MILLISECONDS.toNanos(FRESH_MILLIS);
  private static final Map<Source, Shared> SHARED = new HashMap<>();

  private final Source source;
  private final Shared shared;
  private final TopicPoller poller;
  private final VersionSelector selector;
  private final VersionOverride override;
  private final AtomicBoolean closed = new AtomicBoolean();

  private record Source(Cluster cluster, String topic) {}

  private record Shared(TopicPoller poller, AtomicInteger users, AtomicBoolean saidWaiting) {}

  /** Counts since this JVM began to follow the topic. */
  public record Status(
      int liveVersion,
      long swaps,
      int failedLoads,
      long lateReleases,
      int versionsInMemory,
      Duration readAge) {}

  private ModelFollower(Source source, Shared shared, VersionOverride override) {
    this.source = source;
    this.shared = shared;
    this.override = override;
    poller = shared.poller();
    selector = new VersionSelector(poller);
  }

  public static ModelFollower acquire(
      Cluster cluster, String modelsTopic, VersionOverride override) {
    var source = new Source(cluster, modelsTopic);
    synchronized (SHARED) {
      Shared shared = SHARED.get(source);
      if (shared == null || shared.poller().failure() != null) {
        shared =
            new Shared(
                TopicPoller.start(cluster, modelsTopic), new AtomicInteger(), new AtomicBoolean());
        SHARED.put(source, shared);
      }
      shared.users().incrementAndGet();
      return new ModelFollower(source, shared, override);
    }
  }

  /** Waits until an event of now can be scored. */
  public void awaitFirstRelease() throws InterruptedException {
    long asked = System.nanoTime();
    while (true) {
      Reading reading = poller.reading;
      if (reading != null && override.isFixed()) {
        if (override.version() <= reading.schedule().versionCount()) {
          break;
        }
        if (reading.startedNanos() - asked > 0) {
          throw new LeafcastException(
              "%s has no version %d to --use; see: leafcast models list"
                  .formatted(source.topic(), override.version()));
        }
      } else if (reading != null && !reading.schedule().isEmpty()) {
        break;
      } else if (reading != null && !shared.saidWaiting().getAndSet(true)) {
        LOG.info(
            "Waiting for the first model in {}, and events wait too. Run: leafcast publish MODEL",
            source.topic());
      }
      awaitUpdate();
    }
    choose(System.currentTimeMillis(), false);
  }

  /**
   * Selects the model for an event of this time. It takes no lock unless it has to wait for a fresh
   * read or for a version to load. Closing the follower ends a wait as an interrupt does.
   */
  public ModelSelection choose(long eventTime, boolean brokerStamped) throws InterruptedException {
    while (true) {
      Reading reading = poller.reading;
      ModelSelection selection =
          reading == null ? null : tryChoose(reading, eventTime, brokerStamped);
      if (selection != null) {
        return selection;
      }
      awaitUpdate();
    }
  }

  /** Selects the model for a caller that cannot wait long, or returns null after the timeout. */
  public @Nullable ModelSelection choose(long eventTime, boolean brokerStamped, Duration timeout)
      throws InterruptedException {
    for (long asked = System.nanoTime(); ; ) {
      Reading reading = poller.reading;
      ModelSelection selection =
          reading == null ? null : tryChoose(reading, eventTime, brokerStamped);
      Duration left = timeout.minusNanos(System.nanoTime() - asked);
      if (selection != null || left.isNegative()) {
        return selection;
      }
      awaitUpdate(left);
    }
  }

  /**
   * Selects the model by the last read of the topic, however old that is. Returns null if that
   * version is not in memory.
   */
  public @Nullable ModelSelection lastKnown(long eventTime) {
    Reading reading = poller.reading;
    return reading == null || reading.schedule().isEmpty()
        ? null
        : selector.serve(reading.schedule(), eventTime, 0, System.nanoTime());
  }

  /** The last read of the topic, which it waits for until that is fresh. */
  public ReleaseSchedule awaitFresh() throws InterruptedException {
    return awaitFresh(() -> false);
  }

  /** The same, for a service whose stop ends the wait as an interrupt does. */
  public ReleaseSchedule awaitFresh(BooleanSupplier isStopped) throws InterruptedException {
    while (!isFresh()) {
      if (isStopped.getAsBoolean()) {
        throw new InterruptedException("the service is stopped");
      }
      awaitUpdate();
    }
    return requireNonNull(poller.reading).schedule();
  }

  /**
   * Returns a version with history among those that score the events between two times, if there is
   * one. It waits for them to load.
   */
  public OptionalInt withHistory(long from, long until) throws InterruptedException {
    ReleaseSchedule schedule = awaitFresh();
    long now = System.currentTimeMillis();
    IntStream versions =
        override.isFixed()
            ? IntStream.of(override.version())
            : override.equals(VersionOverride.LATEST)
                ? schedule.treesBetween(now, now)
                : schedule.treesBetween(from, until);
    for (int version : versions.boxed().sorted(Comparator.reverseOrder()).toList()) {
      CompiledModel model = version(version);
      if (model != null && model.definition().features().history() != null) {
        return OptionalInt.of(version);
      }
    }
    return OptionalInt.empty();
  }

  /** The releases and settings as last read, which stay one object until the topic changes. */
  public Optional<ReleaseSchedule> schedule() {
    return Optional.ofNullable(poller.reading).map(Reading::schedule);
  }

  /** The settings as last read. They hold for every event that {@link #choose} has answered. */
  public SettingsSchedule settings() {
    Reading reading = poller.reading;
    return reading == null ? SettingsSchedule.NONE : reading.schedule().settings();
  }

  /** Whether the topic has been read, and holds no release. */
  public boolean isEmpty() {
    Reading reading = poller.reading;
    return reading != null && reading.schedule().isEmpty();
  }

  /** Whether the last read is recent enough to answer an event of now. */
  public boolean isFresh() {
    Reading reading = poller.reading;
    return reading != null && System.nanoTime() - reading.startedNanos() < FRESH_NANOS;
  }

  /**
   * Waits for any version to load, live or not. Returns null if it is unknown, pruned or damaged.
   */
  public @Nullable CompiledModel version(int version) throws InterruptedException {
    for (long asked = System.nanoTime(); ; awaitUpdate()) {
      Reading reading = poller.reading;
      if (reading != null && version >= 1 && version <= reading.schedule().versionCount()) {
        ModelSelection found =
            poller.versions.isUnloadable(version)
                ? new ModelSelection(0, version, null, 0)
                : selector.loaded(reading.schedule(), 0, version, 0, System.nanoTime());
        if (found != null) {
          return found.model() == null ? null : found.model().compiled();
        }
      } else if (reading != null && asked - reading.startedNanos() < FRESH_NANOS) {
        // No scorer can have had a version that a read this recent did not see.
        return null;
      }
    }
  }

  /** Returns the span of a release, if that has been read and has ever been in effect. */
  public Optional<ReleaseSchedule.Span> span(int release) {
    Reading reading = poller.reading;
    return reading == null ? Optional.empty() : reading.schedule().ofRelease(release);
  }

  /** Whether it has stopped following for good, as when the topic was deleted. */
  public boolean hasFailed() {
    return poller.failure() != null;
  }

  /** Throws where it has stopped following for good. */
  public void requireFollowing() {
    RuntimeException failure = poller.failure();
    if (failure != null) {
      throw new KafkaException("cannot follow " + source.topic(), failure);
    }
  }

  public Status status() {
    Reading reading = poller.reading;
    return new Status(
        poller.liveVersion,
        poller.swaps.get(),
        poller.versions.failedLoads(),
        poller.lateReleases.get(),
        poller.versions.size(),
        Duration.ofNanos(
            System.nanoTime() - (reading == null ? poller.begunNanos : reading.startedNanos())));
  }

  @Override
  public void close() {
    if (!closed.getAndSet(true)) {
      synchronized (SHARED) {
        if (shared.users().decrementAndGet() > 0) {
          return;
        }
        SHARED.remove(source, shared);
      }
      poller.close();
    }
  }

  private @Nullable ModelSelection tryChoose(
      Reading reading, long eventTime, boolean brokerStamped) {
    ReleaseSchedule schedule = reading.schedule();
    long nanos = System.nanoTime();
    if (override.isFixed()) {
      if (poller.versions.isUnloadable(override.version())) {
        throw new LeafcastException(
            "version " + override.version() + " cannot be loaded; --use another");
      }
      return selector.loaded(schedule, 0, override.version(), Flag.OVERRIDE.bit(), nanos);
    }
    if (schedule.isEmpty()) {
      return null;
    }
    if (override.equals(VersionOverride.LATEST)) {
      return selector.serve(schedule, System.currentTimeMillis(), Flag.OVERRIDE.bit(), nanos);
    }
    long time = eventTime;
    int flags = 0;
    if (!brokerStamped && time > reading.startedMillis() + Entry.Release.LEAST_LEAD_MILLIS) {
      long now = System.currentTimeMillis();
      if (time > now + Entry.Release.LEAST_LEAD_MILLIS) {
        time = now;
        flags = Flag.FUTURE.bit();
      }
    }
    boolean fresh =
        brokerStamped
            ? nanos - reading.startedNanos() < FRESH_NANOS
            : time < reading.startedMillis() + FRESH_MILLIS;
    if (!fresh) {
      return null;
    }
    if (time > poller.answeredUpTo.get()) {
      poller.answeredUpTo.accumulateAndGet(time, Math::max);
    }
    return selector.serve(schedule, time, flags, nanos);
  }

  private void awaitUpdate() throws InterruptedException {
    awaitUpdate(Duration.ofSeconds(1));
  }

  private void awaitUpdate(Duration atMost) throws InterruptedException {
    if (closed.get()) {
      throw new InterruptedException("the model follower is closed");
    }
    requireFollowing();
    poller.awaitUpdate(atMost);
  }
}
