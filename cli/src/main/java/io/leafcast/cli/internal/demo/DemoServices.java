package io.leafcast.cli.internal.demo;

import io.leafcast.broker.internal.EmbeddedBroker;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.service.internal.run.Runner;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;

/** A demo's own broker, and the services that run on it in the background. */
final class DemoServices implements AutoCloseable {
  static final String NAME = "demo";

  final Deployment deployment;

  private final EmbeddedBroker broker;
  private final Map<Runner, Future<?>> running = new LinkedHashMap<>();

  DemoServices(Path folder, PrintWriter out) {
    broker = EmbeddedBroker.start(folder.resolve("broker"), 0);
    deployment =
        Deployment.of(new Cluster(Map.of(Cluster.SERVERS, broker.bootstrapServers())), NAME);
    out.format("1. A Kafka broker is running on %s.%n", deployment.cluster());
    out.println("   The demo brings its own, and leaves nothing behind.");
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

  void start(Runner service) {
    running.put(
        service,
        inBackground(
            () -> {
              service.run();
              return service;
            }));
  }

  /** Throws the failure of any service that has failed. */
  void check() throws InterruptedException {
    for (Future<?> service : running.values()) {
      if (service.isDone()) {
        result(service);
      }
    }
  }

  @Override
  public void close() throws InterruptedException {
    // Ctrl-C interrupts this thread, and the services must still be stopped in full.
    Thread.interrupted();
    try (broker) {
      running.keySet().forEach(Runner::stop);
      for (Future<?> service : running.values()) {
        result(service);
      }
    }
  }
}
