package io.leafcast.service.internal.run;

import io.leafcast.WrongCallException;
import io.leafcast.internal.messages.UserText;
import java.util.Optional;
import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;

/** Runs one kind of job, exactly once, on a stream processor. */
public interface Engine<J extends Job, R extends EngineRunner<J>> {
  /** The stream processors. */
  enum Kind {
    KAFKA_STREAMS("kafka-streams", "Kafka Streams"),
    FLINK("flink", "Flink");

    /** The value of {@code --engine}. */
    public final String word;

    /** The name for people. */
    public final String title;

    Kind(String word, String title) {
      this.word = word;
      this.title = title;
    }
  }

  Kind kind();

  /**
   * Works in this JVM from the last commit until the runner's wait ends, then commits what it can.
   *
   * @return the failure that ended it early, if one did
   */
  Optional<Throwable> attempt(R runner) throws InterruptedException;

  /** Hands the job to a running cluster, and returns its id there. */
  default String submit(J job, Submission submission) throws InterruptedException {
    throw new WrongCallException("--flink-url needs --engine flink, not --engine " + kind().word);
  }

  /**
   * Where a job is sent.
   *
   * @param checkpoints a folder or URI on the cluster; null for the cluster's own
   */
  record Submission(String url, @Nullable String checkpoints, @Nullable String savepoint) {}

  /** The engine of that name on the class path. */
  static <E extends Engine<?, ?>> E named(Class<E> kind, String name) {
    for (E engine : ServiceLoader.load(kind)) {
      if (engine.kind().word.equals(name)) {
        return engine;
      }
    }
    throw new WrongCallException(
        name.equals("flink")
            ? "Flink is not on the class path; start Leafcast through its launcher"
            : "--engine is kafka-streams or flink, not " + UserText.quote(name));
  }
}
