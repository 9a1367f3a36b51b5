package io.leafcast.serve;

import io.leafcast.LeafcastException;
import io.leafcast.kafka.internal.clients.KafkaFailures;
import io.leafcast.model.internal.messages.JavaTerms;
import io.leafcast.scorer.ScorerSettings;
import io.leafcast.serve.internal.ServeRunner;
import io.leafcast.service.internal.status.WebServer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;

/**
 * Answers HTTP requests with the scores that the log will hold, in threads of this JVM. It holds no
 * state, and any number may run.
 */
public final class ScoreServer implements AutoCloseable {
  private final ServeRunner runner;
  private final WebServer server;
  private final CompletableFuture<Boolean> ended = new CompletableFuture<>();

  private ScoreServer(ServeRunner runner, WebServer server) {
    this.runner = runner;
    this.server = server;
  }

  /**
   * Starts listening, and returns without waiting to be ready.
   *
   * @param scoring names the pipeline and its brokers, and says what the scores hold
   * @throws LeafcastException if it cannot listen, or would listen beyond loopback with no token
   */
  public static ScoreServer start(ScorerSettings scoring, ServeOptions options) {
    return JavaTerms.call(
        () -> {
          ServeRunner.requireGuarded(options.listening());
          var runner = new ServeRunner(scoring.scoring(), options.timeout());
          var started = new ScoreServer(runner, new WebServer(options.listening(), runner));
          new Thread(started::run, "leafcast-serve").start();
          return started;
        });
  }

  /** Returns the URL, to which {@code /v1/score} is added. */
  public String address() {
    return server.address();
  }

  /** Returns whether a request would get its score now. */
  public boolean isReady() {
    return runner.isReady();
  }

  /**
   * Waits up to a time, and returns whether the server has been closed.
   *
   * @throws LeafcastException if serving has ended on a failure that a restart cannot mend
   */
  public boolean await(Duration time) throws InterruptedException {
    try {
      return ended.get(time.toMillis(), TimeUnit.MILLISECONDS);
    } catch (java.util.concurrent.TimeoutException running) {
      return false;
    } catch (ExecutionException failed) {
      throw JavaTerms.reworded(
          KafkaFailures.asFatal(failed)
              .orElseGet(() -> new LeafcastException(KafkaFailures.describe(failed), failed)));
    }
  }

  /** Finishes the requests in flight, and stops. */
  @Override
  public void close() {
    try (server) {
      server.drain();
      runner.stop();
      ended.exceptionally(failure -> true).join();
    }
  }

  private void run() {
    try {
      runner.run();
      ended.complete(true);
    } catch (InterruptedException | RuntimeException | OutOfMemoryError failure) {
      ended.completeExceptionally(failure);
    }
  }
}
