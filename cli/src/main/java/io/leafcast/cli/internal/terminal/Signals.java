package io.leafcast.cli.internal.terminal;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Lets a long-running command end in its own way, with its own exit code, on SIGTERM or Ctrl-C. */
public final class Signals {
  private static final int GRACE_SECONDS = 60;
  private static final CompletableFuture<Integer> EXIT_CODE = new CompletableFuture<>();

  private Signals() {}

  /** Removes the shutdown hook when it is closed. */
  public interface Registration extends AutoCloseable {
    @Override
    void close();
  }

  /** On a signal, calls {@code stop} and keeps the JVM alive until the command has returned. */
  public static Registration onStop(Runnable stop) {
    var hook =
        new Thread(
            () -> {
              stop.run();
              int code = EXIT_CODE.completeOnTimeout(1, GRACE_SECONDS, TimeUnit.SECONDS).join();
              Runtime.getRuntime().halt(code);
            },
            "leafcast-stop");
    Runtime.getRuntime().addShutdownHook(hook);
    return () -> {
      try {
        Runtime.getRuntime().removeShutdownHook(hook);
      } catch (IllegalStateException alreadyStopping) {
        // The hook is running, and waits for the exit code.
      }
    };
  }

  public static void exit(int code) {
    EXIT_CODE.complete(code);
    System.exit(code);
  }
}
