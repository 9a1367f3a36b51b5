package io.leafcast.service.internal.run;

import io.leafcast.kafka.internal.clients.MeterReading;
import io.leafcast.kafka.internal.clients.Threads;
import io.leafcast.kafka.internal.offsets.Backlog;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.service.internal.diagnosis.Blockers;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Feeds a {@link StallDetector} with a service's offsets from outside its engine, so that a stall
 * is seen whatever its cause, and explains it. It also counts the records that retention removed
 * before they were read.
 */
public final class ProgressWatch implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ProgressWatch.class);
  private static final long SECONDS_BETWEEN_LOOKS = 2;
  private static final Duration SLOW_START = Duration.ofSeconds(10);

  private final Work work;
  private final Deployment deployment;
  private final String applicationId;
  private final StallDetector stalls;

  /** One thread may wait for the brokers while the other warns of that. */
  private final ScheduledExecutorService threads =
      Executors.newScheduledThreadPool(2, task -> Threads.daemon("progress-watch", task));

  /** By partition, every record before this offset has been read, or counted as lost. */
  private final Map<TopicPartition, Long> accountedFor = new HashMap<>();

  private final AtomicLong lostEvents = new AtomicLong();
  private volatile @Nullable Input input;
  private volatile long backlog;
  private String topicId = "";

  private record Input(
      String topic,
      Offsets offsets,
      Backlog unread,
      Function<Offsets, Map<TopicPartition, Long>> done,
      Supplier<String> likelyCause) {}

  /** {@code allowance} is added to the 30 s, for an engine that commits only now and then. */
  public ProgressWatch(Work work, Deployment deployment, String applicationId, Duration allowance) {
    this.work = work;
    this.deployment = deployment;
    this.applicationId = applicationId;
    stalls = new StallDetector(allowance, System::nanoTime);
  }

  Work work() {
    return work;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The tasks run until the watch is closed.
  public void start(BooleanSupplier hasStarted) {
    stalls.reset();
    threads.schedule(
        () -> {
          if (!hasStarted.getAsBoolean()) {
            blockers().forEach(blocker -> LOG.warn("{} cannot start: {}", work.title, blocker));
          }
        },
        SLOW_START.toSeconds(),
        TimeUnit.SECONDS);
    threads.scheduleWithFixedDelay(this::warnOfAStall, 1, 1, TimeUnit.SECONDS);
    threads.scheduleWithFixedDelay(
        this::look, SECONDS_BETWEEN_LOOKS, SECONDS_BETWEEN_LOOKS, TimeUnit.SECONDS);
  }

  /**
   * Watches this topic from now on. Call it before the engine starts, which would commit past what
   * was lost.
   *
   * @param done gives, by partition, the offset below which the work is done
   * @param likelyCause explains a stall that the cluster's own state does not
   */
  public void follow(
      String topic,
      Function<Offsets, Map<TopicPartition, Long>> done,
      Supplier<String> likelyCause) {
    var offsets = new Offsets(deployment.cluster(), topic);
    replace(new Input(topic, offsets, new Backlog(deployment.cluster()), done, likelyCause));
    look();
  }

  public boolean isStalled() {
    return stalls.isStalled();
  }

  /** The offsets that lie unread, over all partitions. */
  public long backlog() {
    return backlog;
  }

  /** The time since any instance of the application committed, or else since this one started. */
  public Duration sinceCommit() {
    return stalls.sinceProgress();
  }

  public long lostEvents() {
    return lostEvents.get();
  }

  void sample(List<MeterReading> samples) {
    samples.add(
        MeterReading.of(
            work.metricPrefix + "backlog_events",
            "Events that wait to be " + work.participle + ", counted by their offsets.",
            (double) backlog));
    samples.add(
        MeterReading.of(
            work.metricPrefix + "stalled",
            "1 while events have waited 30 s with no progress.",
            isStalled() ? 1 : 0));
  }

  @Override
  public void close() {
    threads.shutdownNow();
    replace(null);
  }

  private synchronized void replace(@Nullable Input next) {
    Input last = input;
    input = next;
    if (last != null) {
      last.offsets().close();
      last.unread().close();
    }
  }

  private synchronized void look() {
    Input current = input;
    try {
      if (current == null) {
        stalls.reset();
      } else {
        look(current);
      }
    } catch (KafkaException away) {
      LOG.debug("The offsets cannot be read now", away);
    }
  }

  private void look(Input current) {
    String id = current.offsets().topicId();
    if (!id.equals(topicId)) {
      topicId = id;
      accountedFor.clear();
      stalls.reset();
      current.unread().forget();
    }
    Map<TopicPartition, Long> earliest = current.offsets().earliest();
    Map<TopicPartition, Long> ends = current.offsets().latest();
    Map<TopicPartition, Long> done = current.done().apply(current.offsets());
    long allDone = done.values().stream().mapToLong(Long::longValue).sum();
    var positions = new HashMap<TopicPartition, StallDetector.Position>();
    long waiting = 0;
    long lost = 0;
    for (Map.Entry<TopicPartition, Long> end : ends.entrySet()) {
      TopicPartition name = end.getKey();
      long start = earliest.getOrDefault(name, 0L);
      long commit = done.getOrDefault(name, start);
      // The engine may have jumped over the gap and committed since the last look.
      lost += Math.max(0, start - accountedFor.getOrDefault(name, commit));
      long next = Math.max(start, commit);
      Map<TopicPartition, Long> upTo = Map.of(name, end.getValue());
      boolean isBehind = current.unread().heads(Map.of(name, next), upTo).findAny().isPresent();
      // In enrich the partitions wait for each other, so progress in any is progress in all.
      positions.put(
          name, new StallDetector.Position(work == Work.ENRICHING ? allDone : commit, isBehind));
      accountedFor.put(name, isBehind ? next : Math.max(next, end.getValue()));
      waiting += isBehind ? end.getValue() - next : 0;
    }
    backlog = waiting;
    stalls.observe(positions);
    if (lost > 0) {
      lostEvents.addAndGet(lost);
      LOG.warn(
          "Retention removed up to {} events from {} before they were {}. Raise its retention.ms or"
              + " retention.bytes, or keep this service running.",
          lost,
          current.topic(),
          work.participle);
    }
  }

  private void warnOfAStall() {
    StallDetector.News news = stalls.news();
    Input current = input;
    if (news == StallDetector.News.RECOVERED) {
      LOG.info("{} goes on", work.title);
    } else if (news == StallDetector.News.STALLED && current != null) {
      long seconds = stalls.stuckFor().toSeconds();
      List<String> blockers = blockers();
      LOG.warn(
          "{} has stalled for {} s{}: {}",
          work.title,
          seconds,
          backlog == 0 ? "" : ", with " + backlog + " events waiting",
          blockers.isEmpty() ? current.likelyCause().get() : String.join(". Also, ", blockers));
    }
  }

  private List<String> blockers() {
    return Blockers.find(deployment.cluster(), deployment.topics(), applicationId).stream()
        .map(finding -> finding.problem() + "; " + finding.cure())
        .toList();
  }
}
