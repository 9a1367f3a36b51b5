package io.leafcast.cli.internal.demo;

import io.leafcast.kafka.internal.records.EventSender;
import io.leafcast.kafka.internal.records.WireFormat;
import io.leafcast.schemas.internal.event.EventValues;
import io.leafcast.scorer.internal.config.ScoreJob;
import io.leafcast.scorer.internal.run.ScorerRunner;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** A running scorer with events going in and scores coming back, driven from one thread. */
final class DemoCluster implements AutoCloseable {
  /** The stream lasts about this long, however many events it has. */
  private static final double SECONDS = 24;

  private static final double LEAST_RATE = 20;

  final DemoScores watch;

  private final ScorerRunner scorer;
  private final Future<?> scoring;
  private final double rate;
  private final EventSender sender;
  private long sent;

  DemoCluster(ScorerRunner scorer, DemoData material, PrintWriter out) throws InterruptedException {
    this.scorer = scorer;
    ScoreJob job = scorer.job();
    rate = Math.max(LEAST_RATE, material.eventCount() / SECONDS);
    var json = WireFormat.of(null, null, job.topics().events());
    sender = new EventSender(job.cluster(), json, material.fields(), rate);
    watch = new DemoScores(job.cluster(), job.topics(), out);
    scoring =
        inBackground(
            () -> {
              scorer.run();
              return scorer;
            });
  }

  static <T> Future<T> inBackground(Callable<T> work) {
    var task = new FutureTask<>(work);
    var thread = new Thread(task, "leafcast-demo");
    thread.setDaemon(true);
    thread.start();
    return task;
  }

  static <T> T result(Future<T> work) throws InterruptedException {
    try {
      return work.get();
    } catch (ExecutionException failed) {
      throw failed.getCause() instanceof RuntimeException thrown
          ? thrown
          : new IllegalStateException(failed);
    }
  }

  /** Waits that long at most, and fails as the work has if it is done. */
  static void checkWithin(Future<?> work, long millis) throws InterruptedException {
    try {
      work.get(millis, TimeUnit.MILLISECONDS);
    } catch (ExecutionException failed) {
      result(work);
    } catch (TimeoutException stillRunning) {
      return;
    }
  }

  long sent() {
    return sent;
  }

  /** Sends the events at the stream's rate, and shows scores as they come. */
  void stream(List<EventValues> events) throws InterruptedException, IOException {
    int perLook = (int) Math.ceil(rate / 5);
    sender.restartPace();
    for (EventValues event : events) {
      sender.send(null, null, event, "an event");
      if (++sent % perLook == 0) {
        look();
      }
    }
    sender.flush();
  }

  /** Streams the events while the work is done, and waits for both. */
  <T> T streamDuring(List<EventValues> events, Callable<T> work)
      throws InterruptedException, IOException {
    Future<T> working = inBackground(work);
    stream(events);
    while (!working.isDone()) {
      look();
    }
    return result(working);
  }

  void awaitScores() throws InterruptedException, IOException {
    while (!watch.hasAnswered(sent)) {
      look();
    }
  }

  /** Streams the events again and again, unwatched, until the thread is interrupted. */
  void streamForEver(List<EventValues> events) throws InterruptedException {
    sender.restartPace();
    while (!scoring.isDone()) {
      for (EventValues event : events) {
        sender.send(null, null, event, "an event");
      }
    }
    result(scoring);
  }

  @Override
  public void close() throws InterruptedException {
    // Ctrl-C interrupts this thread, and the clients must still be closed in full.
    Thread.interrupted();
    try (sender;
        watch) {
      scorer.stop();
      result(scoring);
    }
  }

  private void look() throws InterruptedException, IOException {
    if (scoring.isDone()) {
      result(scoring);
    }
    watch.poll();
  }
}
