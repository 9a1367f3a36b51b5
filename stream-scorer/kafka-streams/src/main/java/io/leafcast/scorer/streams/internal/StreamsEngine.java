package io.leafcast.scorer.streams.internal;

import io.leafcast.kafka.streams.internal.StreamsInstance;
import io.leafcast.scorer.internal.config.ScoreJob;
import io.leafcast.scorer.internal.run.EndPoint;
import io.leafcast.scorer.internal.run.Engine;
import io.leafcast.scorer.internal.run.ScorerRunner;
import java.nio.file.Path;
import java.util.Optional;

/** Runs a job on Kafka Streams with {@code exactly_once_v2}. */
public final class StreamsEngine implements Engine {

  @Override
  public String name() {
    return "kafka-streams";
  }

  @Override
  public String title() {
    return "Kafka Streams";
  }

  @Override
  public Optional<Throwable> attempt(ScorerRunner runner, Path stateDir)
      throws InterruptedException {
    ScoreJob job = runner.job();
    var application =
        new StreamsInstance.Application(
            job.applicationId(),
            ScoringTopology.of(job.topics(), runner::newScorer),
            job.scoring().kafka(),
            runner.limits(),
            job.threads(),
            job.until());
    try (var end = new EndPoint(job);
        var instance = new StreamsInstance(application, stateDir, runner::interruptWaits)) {
      instance.start(runner::announce);
      runner.awaitEnd(() -> instance.failure().isPresent() || end.isReached());
      return instance.failure();
    }
  }
}
