package io.leafcast.scorer.streams.internal;

import io.leafcast.kafka.internal.migration.Format1Transactions;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.kafka.internal.topics.TopicIdentity;
import io.leafcast.kafka.streams.internal.BoundedConsumer;
import io.leafcast.kafka.streams.internal.StreamsInstance;
import io.leafcast.scorer.internal.config.ScoreJob;
import io.leafcast.scorer.internal.run.EndPoint;
import io.leafcast.scorer.internal.run.ScoreEngine;
import io.leafcast.scorer.internal.run.ScorerRunner;
import java.util.HashMap;
import java.util.Optional;
import org.apache.kafka.clients.admin.Admin;

/** Runs a job on Kafka Streams with {@code exactly_once_v2}. */
public final class StreamsEngine implements ScoreEngine {
  /**
   * One block's worth. Kafka Streams cannot commit among them, and a whole poll that waits for many
   * versions to load could outlast its transaction again and again.
   */
  private static final int EVENTS_TOGETHER = 64;

  @Override
  public Kind kind() {
    return Kind.KAFKA_STREAMS;
  }

  @Override
  public Optional<Throwable> attempt(ScorerRunner runner) throws InterruptedException {
    ScoreJob job = runner.job();
    EndPoint end = runner.end();
    if (!runner.awaitSharedTurn()) {
      return Optional.empty();
    }
    try (Admin admin = job.cluster().impatientAdmin();
        var events = new TopicIdentity(job.cluster(), job.topics().input(), null)) {
      Format1Transactions.requireNoneOpen(admin, job.applicationId());
      events.check();
      CommitGuard guard;
      try (var offsets = new Offsets(job.cluster(), job.topics().input())) {
        guard =
            new CommitGuard(
                job.applicationId(), events::checkNow, offsets.committed(job.applicationId()));
      }
      var kafka = new HashMap<>(runner.limits().scoreTuning());
      kafka.putAll(job.cluster().settings());
      var application =
          new StreamsInstance.Application(
              job.applicationId(),
              ScoringTopology.of(job.topics(), runner::newScorer),
              kafka,
              runner.limits(),
              runner.threads(),
              settings ->
                  new BoundedConsumer(
                      settings,
                      job.until() == null ? event -> true : end::includes,
                      EVENTS_TOGETHER),
              guard);
      try (var instance =
          new StreamsInstance(application, runner.stateDir(), runner::interruptWaits)) {
        instance.start(runner::announce);
        runner.awaitEnd(() -> instance.failure().isPresent() || end.isReached());
        return instance.failure().map(guard::explained);
      }
    }
  }
}
