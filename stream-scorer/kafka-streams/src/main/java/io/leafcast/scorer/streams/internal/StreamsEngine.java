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
  public Optional<Throwable> attempt(ScorerRunner run, Path stateDir) throws InterruptedException {
    ScoreJob job = run.job();
    var application =
        new StreamsInstance.Application(
            job.applicationId(),
            ScoringTopology.of(job.topics(), run::newScorer),
            job.scoring().kafka(),
            run.limits(),
            job.threads(),
            job.until());
    try (var end = new EndPoint(job);
        var instance = new StreamsInstance(application, stateDir, run::interruptWaits)) {
      instance.start(run::announce);
      run.awaitEnd(() -> instance.failure().isPresent() || end.isReached());
      return instance.failure();
    }
  }
}
