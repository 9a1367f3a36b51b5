package io.leafcast.scorer.internal.enrich;

import io.leafcast.WrongCallException;
import io.leafcast.scorer.internal.run.Engine;
import io.leafcast.scorer.internal.run.Engine.Submission;
import java.nio.file.Path;
import java.util.Optional;

/** An engine that can also run the history stage, exactly once. */
public interface EnrichEngine extends Engine {
  /**
   * Computes history from the last commit until {@link EnrichRunner#await} returns.
   *
   * @param stateDir a folder for this application id alone
   * @return the failure that ended it early, if one did
   */
  Optional<Throwable> enrich(EnrichRunner runner, Path stateDir) throws InterruptedException;

  /** Hands the job to a running cluster, and returns its id there. */
  default String submit(EnrichJob job, Submission submission) throws InterruptedException {
    throw new WrongCallException("--flink-url needs --engine flink, not --engine " + name());
  }
}
