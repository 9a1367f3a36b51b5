package io.leafcast.kafka.internal.restarts;

import io.leafcast.LeafcastException;
import io.leafcast.kafka.internal.clients.KafkaFailures;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts work again from its last commit after each failure that may pass, until it is stopped. */
public final class RestartLoop {
  private static final Logger LOG = LoggerFactory.getLogger(RestartLoop.class);
  private static final long LONGEST_PAUSE_SECONDS = 10;

  /** Returns the failure that ended it early, if one did. */
  public interface Attempt {
    Optional<Throwable> run() throws InterruptedException;
  }

  private final CountDownLatch stopped = new CountDownLatch(1);

  /**
   * Returns once an attempt has ended well, or after {@link #stop}.
   *
   * @param progress grows as work is done, which shortens the next pause
   * @throws LeafcastException on a failure that starting again cannot mend
   */
  public void run(String work, Attempt attempt, LongSupplier progress) throws InterruptedException {
    for (long pause = 1; !isStopped(); pause = Math.min(2 * pause, LONGEST_PAUSE_SECONDS)) {
      long before = progress.getAsLong();
      Optional<Throwable> failure = attempt.run();
      if (failure.isEmpty() || isStopped()) {
        return;
      }
      Optional<LeafcastException> lasting = KafkaFailures.lasting(failure.get());
      if (lasting.isPresent()) {
        throw lasting.get();
      }
      LOG.warn(
          "{} starts again from the last commit: {}", work, KafkaFailures.describe(failure.get()));
      LOG.debug("The failure in full", failure.get());
      pause = progress.getAsLong() > before ? 1 : pause;
      if (awaitStop(Duration.ofSeconds(pause))) {
        return;
      }
    }
  }

  /** Any thread may call it. */
  public void stop() {
    stopped.countDown();
  }

  public boolean isStopped() {
    return stopped.getCount() == 0;
  }

  /** Whether it is stopped within the time. */
  public boolean awaitStop(Duration time) throws InterruptedException {
    return stopped.await(time.toMillis(), TimeUnit.MILLISECONDS);
  }
}
