package io.leafcast.learner.internal;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.LeafcastException;
import io.leafcast.kafka.internal.clients.MeterReading;
import io.leafcast.kafka.internal.leases.Lease;
import io.leafcast.kafka.internal.offsets.ApplicationIds;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.kafka.internal.offsets.TopicReader;
import io.leafcast.kafka.internal.records.RecordDecoder;
import io.leafcast.kafka.internal.state.FolderLock;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.learner.internal.ftrl.OnlineTrainer;
import io.leafcast.modeltopic.internal.publish.Publisher;
import io.leafcast.service.internal.run.ProgressWatch;
import io.leafcast.service.internal.run.Runner;
import io.leafcast.service.internal.run.Work;
import io.leafcast.service.internal.status.Page;
import io.leafcast.service.internal.status.WebServer;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.GroupAuthorizationException;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the online learner in this JVM, and restarts it after transient failures. */
public final class Learner extends Runner {
  private static final Logger LOG = LoggerFactory.getLogger(Learner.class);
  private static final Duration POLL_INTERVAL = Duration.ofMillis(500);
  private static final Hold STANDING_BY =
      new Hold(Hold.Reason.STANDING_BY, "it waits for the brokers, or for another learner to stop");

  /**
   * The settings of one run of the learner.
   *
   * @param from where a learner with no state starts; null for the earliest example
   * @param until it ends before the first example written then or later; null for never
   * @param acceptsRate whether the label rate that it finds now becomes the baseline that later
   *     rates are compared with
   */
  public record Job(
      Deployment deployment,
      OnlineTrainer.Settings settings,
      @Nullable Instant from,
      @Nullable Instant until,
      boolean acceptsRate) {}

  private final Job job;
  private final Path folder;
  private final LearnerLoop.Counts counts =
      new LearnerLoop.Counts(
          new AtomicLong(), new AtomicLong(), new AtomicLong(), new AtomicReference<>(STANDING_BY));
  private @Nullable FolderLock lock;

  /** How far it has read; null while it is not meant to read. */
  private volatile @Nullable Map<TopicPartition, Long> positions;

  private final AtomicBoolean acceptsRate;

  public Learner(Job job, Path stateDir) {
    super(
        new ProgressWatch(
            Work.LEARNING,
            job.deployment(),
            ApplicationIds.ofLearner(job.deployment().topics().name()),
            Duration.ZERO),
        job.deployment().cluster(),
        job.until() != null);
    this.job = job;
    acceptsRate = new AtomicBoolean(job.acceptsRate());
    folder = stateDir.resolve(job.deployment().topics().name());
  }

  public LearnerLoop.Counts counts() {
    return counts;
  }

  @Override
  public void sample(List<MeterReading> samples) {
    super.sample(samples);
    samples.add(
        MeterReading.of(
            "learner_examples_total", "Examples learnt.", counts.learnt().doubleValue()));
    samples.add(
        MeterReading.of(
            "learner_passed_over_total",
            "Examples that could not be learnt.",
            counts.skipped().doubleValue()));
    samples.add(
        MeterReading.of(
            "learner_releases_total", "Versions released.", counts.released().doubleValue()));
    Hold.Reason current = counts.currentHold().reason();
    for (Hold.Reason reason : Hold.Reason.values()) {
      samples.add(
          MeterReading.of(
              "learner_holding",
              "1 for the reason why it releases nothing now.",
              reason == current ? 1 : 0,
              "reason",
              reason.code()));
    }
  }

  @Override
  public Map<String, WebServer.Route> routes() {
    return Map.of("/api/state", query -> Page.json(state()));
  }

  @Override
  protected void prepare() {
    job.deployment().prepare();
    watch.follow(
        job.deployment().topics().examples(),
        examples -> Objects.requireNonNullElseGet(positions, examples::latest),
        () -> "the registry or the model topic may be away; run: leafcast doctor");
    lock =
        FolderLock.tryLock(folder)
            .orElseThrow(
                () ->
                    new LeafcastException(
                        "another learner is using " + folder + "; one is enough for a name"));
  }

  @Override
  protected void cleanUp() {
    Optional.ofNullable(lock).ifPresent(FolderLock::close);
    lock = null;
  }

  @Override
  protected long workDone() {
    return counts.learnt().get();
  }

  /** The publisher wraps an outage in a message for the user. It is unwrapped to be retried. */
  @Override
  protected Throwable failureOf(RuntimeException thrown) {
    if (thrown instanceof LeafcastException) {
      return thrown.getCause() instanceof RetriableException outage ? outage : thrown;
    }
    if (thrown instanceof KafkaException) {
      return thrown;
    }
    throw thrown;
  }

  @Override
  protected Optional<Throwable> attempt() throws InterruptedException {
    Deployment deployment = job.deployment();
    try (Lease lease =
            Lease.request(
                deployment.cluster(),
                ApplicationIds.ofLearner(deployment.topics().name()),
                deployment.topics().examples(),
                UUID.randomUUID().toString());
        var publisher = new Publisher(deployment.cluster(), deployment.topics());
        var decoder = RecordDecoder.retryingForever(deployment.registry(), deployment.cluster());
        var offsets = new Offsets(deployment.cluster(), deployment.topics().examples());
        var examples =
            new TopicReader(
                deployment.cluster(), deployment.topics().examples(), job.from(), job.until())) {
      if (publisher.history().releases().isEmpty()) {
        counts.hold().set(new Hold(Hold.Reason.NO_MODEL, "no model has been published"));
        LOG.info(
            "Waiting for the first model in {}. Run: leafcast publish MODEL",
            deployment.topics().models());
      }
      while (publisher.history().releases().isEmpty()) {
        if (awaitStop(POLL_INTERVAL)) {
          return Optional.empty();
        }
      }
      counts.hold().set(STANDING_BY);
      positions = null;
      Runnable requireLease = awaitLease(lease) ? lease::proof : () -> {};
      if (isStopped()) {
        return Optional.empty();
      }
      Path file = folder.resolve("checkpoint");
      var loop =
          new LearnerLoop(publisher, job.settings(), file, offsets.topicId(), counts, requireLease);
      loop.resume(
              examples.positions(), job.from() != null, offsets::at, acceptsRate.getAndSet(false))
          .forEach(examples::seek);
      LOG.info("Learning from {}", deployment.topics().examples());
      markStarted();
      while (!isStopped() && !examples.isAtEnd() && !(loop.isPaused() && hasReachedItsEnd())) {
        requireLease.run();
        loop.refreshAndSaveIfDue();
        positions = loop.isPaused() ? null : examples.offsets();
        if (loop.isPaused()) {
          awaitStop(POLL_INTERVAL);
          continue;
        }
        for (ConsumerRecord<byte[], byte[]> record : examples.poll()) {
          loop.process(decoder.score(record), record);
        }
      }
      loop.finish();
      return Optional.empty();
    }
  }

  private ObjectNode state() {
    Hold hold = counts.currentHold();
    return JsonNodeFactory.instance
        .objectNode()
        .put("learnt", counts.learnt().get())
        .put("passedOver", counts.skipped().get())
        .put("released", counts.released().get())
        .put("holding", hold.reason().code())
        .put("reason", hold.text());
  }

  private boolean hasReachedItsEnd() {
    return job.until() != null && Instant.now().isAfter(job.until());
  }

  /** Waits until no other learner runs. It returns false where it has no right to the lease. */
  private boolean awaitLease(Lease lease) throws InterruptedException {
    try {
      for (boolean held = false; !held && !isStopped(); ) {
        held = lease.awaitHeldBy(1);
      }
      return true;
    } catch (KafkaException failure) {
      if (!(failure.getCause() instanceof GroupAuthorizationException refused)) {
        throw failure;
      }
      LOG.warn(
          "A second learner would go unnoticed. To prevent that, grant Read on the group {}.",
          refused.groupId());
      return false;
    }
  }
}
