package io.leafcast.scorer.internal.run;

import io.leafcast.WrongCallException;
import io.leafcast.internal.messages.UserText;
import io.leafcast.scorer.internal.config.ScoreJob;
import java.nio.file.Path;
import java.util.Optional;
import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;

/** Runs a job, exactly once, on a stream processor in this JVM. */
public interface Engine {
  /** The value of {@code --engine}. */
  String name();

  /** The name for people. */
  String title();

  /**
   * Scores from the last commit until {@link ScorerRunner#awaitEnd} returns, then commits what it
   * can.
   *
   * @param stateDir a folder for this application id alone
   * @return the failure that ended it early, if one did
   */
  Optional<Throwable> attempt(ScorerRunner runner, Path stateDir) throws InterruptedException;

  /** Hands the job to a running cluster, and returns its id there. */
  default String submit(ScoreJob job, Submission submission) throws InterruptedException {
    throw new WrongCallException("--flink-url needs --engine flink, not --engine " + name());
  }

  /**
   * Where a job is sent.
   *
   * @param checkpoints a folder or URI on the cluster; null for the cluster's own
   */
  record Submission(String url, @Nullable String checkpoints, @Nullable String savepoint) {}

  /** The engine of that name on the class path. */
  static Engine named(String name) {
    for (Engine engine : ServiceLoader.load(Engine.class)) {
      if (engine.name().equals(name)) {
        return engine;
      }
    }
    throw new WrongCallException(
        name.equals("flink")
            ? "Flink is not on the class path; start Leafcast through its launcher"
            : "--engine is kafka-streams or flink, not " + UserText.quote(name));
  }
}
