package io.leafcast.service.internal.diagnosis;

import io.leafcast.kafka.internal.clients.Cluster;
import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.KafkaException;

/** The moment, on the clock of {@link System#nanoTime}, at which a check stops waiting. */
public record Deadline(long nanos) {
  public static Deadline after(Duration time) {
    return new Deadline(System.nanoTime() + time.toNanos());
  }

  /** Returns the deadline that leaves the given share of the remaining time. */
  public Deadline share(double share) {
    return after(Duration.ofMillis((long) (millisLeft() * share)));
  }

  public long millisLeft() {
    return Math.max(0, TimeUnit.NANOSECONDS.toMillis(nanos - System.nanoTime()));
  }

  /** Returns the result. Any failure, or a lack of time, comes as a {@link KafkaException}. */
  public <T> T await(Future<T> pending) {
    return Cluster.await(pending, millisLeft());
  }
}
