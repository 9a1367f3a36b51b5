package io.leafcast.modeltopic.internal.follow;

import io.leafcast.LeafcastException;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.clients.Threads;
import io.leafcast.kafka.internal.topics.TopicIdentity;
import io.leafcast.modeltopic.internal.entries.ModelTopicReader;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import io.leafcast.modeltopic.internal.entries.ReleaseSchedule;
import io.leafcast.modeltopic.internal.entries.ReleaseSchedule.Span;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.clients.admin.ProducerState;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The one thread in a JVM that keeps reading a model topic, and what it has found. */
final class TopicPoller implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(TopicPoller.class);
  private static final long BETWEEN_READS_MILLIS = 200;
  private static final long SILENT_WAIT_MILLIS = 30_000;
  private static final long LOAD_AHEAD_MILLIS = 30_000;

  /**
   * A read to the topic's end.
   *
   * @param startedNanos when it began: every release stamped before then is in the schedule
   */
  record Reading(ReleaseSchedule schedule, long startedNanos, long startedMillis) {}

  /** A release that was seen only after events up to a time had been answered without it. */
  record Late(int release, long answeredUpTo) {}

  final long begunNanos = System.nanoTime();
  final VersionCache versions;
  final AtomicLong swaps = new AtomicLong();
  final AtomicLong lateReleases = new AtomicLong();

  /** The latest event time that the swap rule has answered. */
  final AtomicLong answeredUpTo = new AtomicLong(Long.MIN_VALUE);

  volatile @Nullable Reading reading;
  volatile @Nullable Late late;
  volatile int liveVersion;

  private final Cluster cluster;
  private final String topic;
  private final Thread reader = Threads.daemon("model-follower", this::follow);
  private volatile @Nullable RuntimeException failure;
  private int liveRelease;
  private boolean unreachable;
  private final HiddenAppends hidden = new HiddenAppends();
  private long warnAt = Long.MAX_VALUE;

  private TopicPoller(Cluster cluster, String topic) {
    this.cluster = cluster;
    this.topic = topic;
    versions = new VersionCache(cluster, topic, this::wake);
  }

  static TopicPoller start(Cluster cluster, String topic) {
    var poller = new TopicPoller(cluster, topic);
    poller.versions.start();
    poller.reader.start();
    return poller;
  }

  /** Interrupts a thread and waits for it, so that no class is loaded after a job has ended. */
  static void end(Thread thread) {
    thread.interrupt();
    Threads.join(thread, Duration.ofSeconds(10));
  }

  /** Returns the failure that stopped the polling, or null while it runs. */
  @Nullable RuntimeException failure() {
    return failure == null ? versions.failure() : failure;
  }

  /** Waits a moment, or until there is a new reading or version. */
  @SuppressWarnings("WaitNotInLoop") // Its callers loop.
  synchronized void awaitUpdate(Duration atMost) throws InterruptedException {
    wait(
        atMost.compareTo(Duration.ofMillis(BETWEEN_READS_MILLIS)) > 0
            ? BETWEEN_READS_MILLIS
            : atMost.toMillis() + 1);
  }

  @Override
  public void close() {
    end(reader);
    versions.close();
  }

  private synchronized void wake() {
    notifyAll();
  }

  private void follow() {
    try (var log = new ModelTopicReader(cluster, topic);
        var pending = new PendingAppends(cluster, topic);
        var identity = new TopicIdentity(cluster, topic, null)) {
      var schedule = new ReleaseSchedule(log.history());
      long changes = 0;
      int releases = 0;
      while (true) {
        long startedNanos = System.nanoTime();
        long startedMillis = System.currentTimeMillis();
        if (readToEnd(log, pending, identity)) {
          schedule = log.changes() == changes ? schedule : new ReleaseSchedule(log.history());
          changes = log.changes();
          reading = new Reading(schedule, startedNanos, startedMillis);
          wake();
          releases = noteLateReleases(log.history().releases(), releases);
        }
        // This runs during an outage too, so that the live version is not evicted as idle.
        preload(schedule);
        TimeUnit.MILLISECONDS.sleep(BETWEEN_READS_MILLIS);
      }
    } catch (InterruptedException closed) {
      // The follower is closing.
    } catch (RuntimeException thrown) {
      failure = thrown;
      wake();
    }
  }

  private boolean readToEnd(ModelTopicReader log, PendingAppends pending, TopicIdentity identity) {
    List<ProducerState> producers = List.of();
    try {
      if (log.changes() > 0 || log.exists()) {
        identity.check();
        producers = pending.producers(log.leader());
        log.readToEnd();
      }
      if (unreachable) {
        LOG.info("{} can be read again", topic);
      }
      unreachable = false;
    } catch (TopicIdentity.ReplacedException replaced) {
      throw new LeafcastException(
          "the model topic " + topic + " was deleted and made anew; start again");
    } catch (RetriableException outage) {
      // Nothing else would make the reader learn of a new leader.
      log.refreshLeader();
      if (!unreachable) {
        LOG.warn("{} cannot be read at {}. Work that needs it waits.", topic, cluster);
      }
      unreachable = true;
    }
    if (unreachable) {
      return false;
    }
    long now = System.currentTimeMillis();
    boolean waits = hidden.exist(producers, log.end(), log.latestTimestamp(), now);
    warnAt = waits ? Math.min(warnAt, now + SILENT_WAIT_MILLIS) : Long.MAX_VALUE;
    if (now >= warnAt) {
      warnAt = Long.MAX_VALUE;
      LOG.warn(
          "The leader of {} has a record that it does not show yet, as when a replica is down. Work"
              + " that needs it waits.",
          topic);
    }
    return !waits;
  }

  private int noteLateReleases(List<ReleaseHistory.Released> releases, int known) {
    long answered = answeredUpTo.get();
    for (ReleaseHistory.Released fresh : releases.subList(known, releases.size())) {
      if (known > 0 && fresh.effectiveAt() <= answered) {
        late = new Late(fresh.release().number(), answered);
        lateReleases.incrementAndGet();
        LOG.warn(
            "Release {} was seen late: events from {} to {} may have been scored by the release"
                + " before it",
            fresh.release().number(),
            Instant.ofEpochMilli(fresh.effectiveAt()),
            Instant.ofEpochMilli(answered));
      }
    }
    return releases.size();
  }

  /** Preloads the live version and the upcoming ones, before an event needs them. */
  private void preload(ReleaseSchedule schedule) {
    if (schedule.isEmpty()) {
      return;
    }
    long now = System.currentTimeMillis();
    int index = schedule.indexAt(now);
    for (Span span :
        schedule.spans().subList(index, Math.min(index + 3, schedule.spans().size()))) {
      for (int version : new int[] {span.version(), span.canary(), span.shadow()}) {
        if (version != 0
            && span.from() < now + LOAD_AHEAD_MILLIS
            && !schedule.isPruned(version)
            && !versions.isUnloadable(version)) {
          versions.get(schedule.stored(version), System.nanoTime());
        }
      }
    }
    Span live = schedule.spans().get(index);
    if (live.release() != liveRelease) {
      swaps.addAndGet(liveRelease == 0 ? 0 : 1);
      LOG.info(
          "Version {} is live (release {}){}{}",
          live.version(),
          live.release(),
          live.canary() == 0 ? "" : "; version " + live.canary() + " is a canary",
          live.shadow() == 0 ? "" : "; version " + live.shadow() + " is a shadow");
    }
    liveRelease = live.release();
    liveVersion = live.version();
  }
}
