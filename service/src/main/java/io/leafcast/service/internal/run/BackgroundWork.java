package io.leafcast.service.internal.run;

import io.leafcast.kafka.internal.clients.Threads;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The threads of one session, which end together. The first failure of any is kept for the session
 * to throw.
 */
public final class BackgroundWork {
  private static final Logger LOG = LoggerFactory.getLogger(BackgroundWork.class);

  private final CountDownLatch closing = new CountDownLatch(1);
  private final AtomicReference<@Nullable RuntimeException> failure = new AtomicReference<>();

  /**
   * Runs the step again and again, and then {@code last}. It goes on while the brokers are away.
   */
  public void repeat(String name, Runnable step, Duration pause, Runnable last) {
    Threads.daemon(
            name,
            () -> {
              try {
                do {
                  tryOnce(step);
                } while (!closing.await(pause.toMillis(), TimeUnit.MILLISECONDS));
              } catch (InterruptedException interrupted) {
                failure.compareAndSet(null, new InterruptException(interrupted));
              } catch (RuntimeException thrown) {
                failure.compareAndSet(null, thrown);
              } finally {
                last.run();
              }
            })
        .start();
  }

  public void throwAnyFailure() {
    RuntimeException cause = failure.get();
    if (cause != null) {
      throw cause;
    }
  }

  /**
   * Ends a wait for one of the threads, with an exception, if that thread or the waiting one is to
   * end.
   */
  public void requireRunning() {
    throwAnyFailure();
    if (closing.getCount() == 0 || Thread.currentThread().isInterrupted()) {
      throw new InterruptException("the service is stopping");
    }
  }

  public void close() {
    closing.countDown();
  }

  private static void tryOnce(Runnable step) {
    try {
      step.run();
    } catch (RetriableException brokerAway) {
      LOG.debug("The brokers cannot be asked now", brokerAway);
    }
  }
}
