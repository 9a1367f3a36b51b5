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

  final DemoScores scores;

  private final ScorerRunner scorer;
  private final Future<?> scorerTask;
  private final double rate;
  private final EventSender sender;
  private long sent;

  DemoCluster(ScorerRunner scorer, DemoData data, PrintWriter out) throws InterruptedException {
    this.scorer = scorer;
    ScoreJob job = scorer.job();
    rate = Math.max(LEAST_RATE, data.eventCount() / SECONDS);
    var json = WireFormat.of(null, null, job.topics().events());
    sender = new EventSender(job.cluster(), json, data.fields(), rate);
    scores = new DemoScores(job.cluster(), job.topics(), out);
    scorerTask =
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

  /** Waits up to {@code millis} for the work to end, and rethrows its failure if it has failed. */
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
    int eventsPerPoll = (int) Math.ceil(rate / 5);
    sender.restartPace();
    for (EventValues event : events) {
      sender.send(null, null, event, "an event");
      if (++sent % eventsPerPoll == 0) {
        pollScores();
      }
    }
    sender.flush();
  }

  /** Streams the events while the work runs in the background, and waits for both. */
  <T> T streamDuring(List<EventValues> events, Callable<T> work)
      throws InterruptedException, IOException {
    Future<T> working = inBackground(work);
    stream(events);
    while (!working.isDone()) {
      pollScores();
    }
    return result(working);
  }

  void awaitScores() throws InterruptedException, IOException {
    while (!scores.hasAnswered(sent)) {
      pollScores();
    }
  }

  /** Streams the events in a loop, without reading scores, until the thread is interrupted. */
  void streamForEver(List<EventValues> events) throws InterruptedException {
    sender.restartPace();
    while (!scorerTask.isDone()) {
      for (EventValues event : events) {
        sender.send(null, null, event, "an event");
      }
    }
    result(scorerTask);
  }

  @Override
  public void close() throws InterruptedException {
    // Ctrl-C interrupts this thread, and the clients must still be closed in full.
    Thread.interrupted();
    try (sender;
        scores) {
      scorer.stop();
      result(scorerTask);
    }
  }

  private void pollScores() throws InterruptedException, IOException {
    if (scorerTask.isDone()) {
      result(scorerTask);
    }
    scores.poll();
  }
}
