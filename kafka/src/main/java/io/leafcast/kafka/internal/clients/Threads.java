package io.leafcast.kafka.internal.clients;

import java.time.Duration;

/** Starts and ends the background threads that own Kafka's clients. */
public final class Threads {
  private Threads() {}

  /** Returns a thread that has not started, and that does not keep the JVM alive. */
  public static Thread daemon(String name, Runnable work) {
    var thread = new Thread(work, "leafcast-" + name);
    thread.setDaemon(true);
    return thread;
  }

  /** Runs a closing that a pending interrupt would cut short, and leaves the interrupt pending. */
  public static void despiteInterrupt(Runnable closing) {
    boolean interrupted = Thread.interrupted();
    try {
      closing.run();
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** Waits up to a time for a thread to end. Only a new interrupt ends the wait early. */
  public static void join(Thread thread, Duration time) {
    despiteInterrupt(
        () -> {
          try {
            thread.join(time.toMillis());
          } catch (InterruptedException again) {
            Thread.currentThread().interrupt();
          }
        });
  }
}
