package io.leafcast.scorer.streams.internal;

import io.leafcast.scorer.internal.EndPoint;
import io.leafcast.scorer.internal.Engine;
import io.leafcast.scorer.internal.Run;
import io.leafcast.scorer.internal.ScoreJob;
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
  public Optional<Throwable> attempt(Run run, Path stateDir) throws InterruptedException {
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
