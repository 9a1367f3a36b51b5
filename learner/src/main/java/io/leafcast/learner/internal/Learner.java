package io.leafcast.learner.internal;

import io.leafcast.LeafcastException;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.kafka.internal.offsets.TopicReader;
import io.leafcast.kafka.internal.records.RecordDecoder;
import io.leafcast.kafka.internal.restarts.RestartLoop;
import io.leafcast.kafka.internal.state.FolderLock;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.learner.internal.ftrl.OnlineTrainer;
import io.leafcast.modeltopic.internal.publish.Publisher;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The life of an online learner in this JVM. */
public final class Learner {
  private static final Logger LOG = LoggerFactory.getLogger(Learner.class);
  private static final Duration WAITING = Duration.ofMillis(500);

  /**
   * One run.
   *
   * @param from where a learner with no state starts; null for the earliest example
   * @param until it ends before the first example written then or later; null for never
   * @param acceptsRate whether the label rate that it finds now becomes the usual one
   */
  public record Job(
      Deployment connection,
      OnlineTrainer.Settings settings,
      @Nullable Instant from,
      @Nullable Instant until,
      boolean acceptsRate) {}

  private final Job job;
  private final Path folder;
  private final RestartLoop restarts = new RestartLoop();
  private final LearnerLoop.Counts counts =
      new LearnerLoop.Counts(
          new AtomicLong(), new AtomicLong(), new AtomicLong(), new AtomicBoolean());

  public Learner(Job job, Path stateDir) {
    this.job = job;
    folder = stateDir.resolve(job.connection().topics().name());
  }

  /** Learns until the job's end or {@link #stop}. */
  public void run() throws InterruptedException {
    job.connection().prepare();
    try (FolderLock lock =
        FolderLock.tryLock(folder)
            .orElseThrow(
                () ->
                    new LeafcastException(
                        "another learner is using " + folder + "; one is enough for a name"))) {
      var acceptsRate = new AtomicBoolean(job.acceptsRate());
      restarts.run(
          "Learning",
          () -> attempt(lock.folder().resolve("checkpoint"), acceptsRate),
          counts.learnt()::get);
    }
  }

  public void stop() {
    restarts.stop();
  }

  public LearnerLoop.Counts counts() {
    return counts;
  }

  private Optional<Throwable> attempt(Path file, AtomicBoolean acceptsRate)
      throws InterruptedException {
    Deployment at = job.connection();
    try (var publisher = new Publisher(at.cluster(), at.topics());
        var text = RecordDecoder.patient(at.registry(), at.cluster());
        var offsets = new Offsets(at.cluster(), at.feedback().examples());
        var examples =
            new TopicReader(at.cluster(), at.feedback().examples(), job.from(), job.until())) {
      if (publisher.history().releases().isEmpty()) {
        LOG.info(
            "Waiting for the first model in {}. Run: leafcast publish MODEL", at.topics().models());
      }
      while (publisher.history().releases().isEmpty()) {
        if (restarts.awaitStop(WAITING)) {
          return Optional.empty();
        }
      }
      var course = new LearnerLoop(publisher, job.settings(), file, offsets.topicId(), counts);
      course.resume(examples.positions(), acceptsRate.getAndSet(false)).forEach(examples::seek);
      LOG.info("Learning from {}", at.feedback().examples());
      while (!restarts.isStopped() && !examples.isAtEnd()) {
        course.look();
        for (ConsumerRecord<byte[], byte[]> record : examples.poll()) {
          course.take(text.score(record), record.partition(), record.offset());
        }
      }
      course.save();
      return Optional.empty();
    } catch (KafkaException failure) {
      return Optional.of(failure);
    } catch (LeafcastException failure) {
      // The publisher puts an outage into words for a person, but here it is only to be waited out.
      return Optional.of(
          failure.getCause() instanceof RetriableException outage ? outage : failure);
    }
  }
}
