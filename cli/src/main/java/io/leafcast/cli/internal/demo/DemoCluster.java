package io.leafcast.cli.internal.demo;

import io.leafcast.kafka.internal.records.EventSender;
import io.leafcast.kafka.internal.records.WireFormat;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.schemas.internal.event.EventValues;
import java.io.PrintWriter;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;

/** The events that go in and the scores that come back, driven from one thread. */
final class DemoCluster implements AutoCloseable {
  /** The stream lasts about this long, however many events it has. */
  private static final double SECONDS = 24;

  private static final double LEAST_RATE = 20;

  final DemoScores scores;

  private final DemoServices services;
  private final double rate;
  private final EventSender sender;
  private long sent;

  DemoCluster(DemoServices services, DemoData data, PrintWriter out) throws InterruptedException {
    this.services = services;
    Deployment site = services.deployment;
    rate = Math.max(LEAST_RATE, data.eventCount() / SECONDS);
    var json = WireFormat.of(null, null, site.topics().events());
    sender = new EventSender(site.cluster(), json, data.fields(), rate);
    scores = new DemoScores(site.cluster(), site.topics(), out);
  }

  long sent() {
    return sent;
  }

  /** Sends the events at the stream's rate, and shows scores as they come. */
  void stream(List<EventValues> events) throws InterruptedException {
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
  <T> T streamDuring(List<EventValues> events, Callable<T> work) throws InterruptedException {
    Future<T> working = DemoServices.inBackground(work);
    stream(events);
    while (!working.isDone()) {
      pollScores();
    }
    return DemoServices.result(working);
  }

  void awaitScores() throws InterruptedException {
    while (!scores.hasAnswered(sent)) {
      pollScores();
    }
  }

  /** Streams the events in a loop, without reading scores, until the thread is interrupted. */
  void streamForEver(List<EventValues> events) throws InterruptedException {
    sender.restartPace();
    while (true) {
      services.check();
      for (EventValues event : events) {
        sender.send(null, null, event, "an event");
      }
    }
  }

  @Override
  public void close() {
    // Ctrl-C interrupts this thread, and the clients must still be closed in full.
    Thread.interrupted();
    try (sender) {
      scores.close();
    }
  }

  private void pollScores() throws InterruptedException {
    services.check();
    scores.poll();
  }
}
