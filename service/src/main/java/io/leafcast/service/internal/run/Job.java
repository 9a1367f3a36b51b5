package io.leafcast.service.internal.run;

import io.leafcast.WrongCallException;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.kafka.internal.topics.Topics;
import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The settings that a run has on any engine. */
public interface Job {
  int MOST_THREADS = 1024;

  Deployment deployment();

  String applicationId();

  /** When the run ends; null for never. */
  @Nullable Instant until();

  default Cluster cluster() {
    return deployment().cluster();
  }

  default Topics topics() {
    return deployment().topics();
  }

  /** Null for the engine's own default. */
  @Nullable Integer parallelism();

  /** The parallelism on one machine. */
  default int threads() {
    return Objects.requireNonNullElse(parallelism(), 1);
  }

  /** Refuses times and a parallelism that no job can have. */
  static void check(
      @Nullable Instant from, @Nullable Instant until, @Nullable Integer parallelism) {
    if (from != null && until != null && !from.isBefore(until)) {
      throw new WrongCallException("--from " + from + " is not before --until " + until);
    }
    if (parallelism != null && (parallelism < 1 || parallelism > MOST_THREADS)) {
      throw new WrongCallException("--parallelism must be from 1 to " + MOST_THREADS);
    }
  }
}
