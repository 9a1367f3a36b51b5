package io.leafcast.benchmarks.internal.streams;

import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.records.WireFormat;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.kafka.internal.topics.Topic;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.scorer.internal.config.ScoreJob;
import io.leafcast.scorer.internal.config.ScorerConfig;
import io.leafcast.scorer.internal.run.ScoreEngine;
import io.leafcast.scorer.internal.run.ScorerRunner;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import java.util.stream.LongStream;

/**
 * Runs one streaming job in this JVM. It prints its measurement once it has it, and runs until it
 * is killed.
 */
public record TimedJob(
    String engine,
    WireFormat.Format format,
    Cluster cluster,
    String registry,
    Topics topics,
    Path model,
    Path folder) {
  private static final Duration WARM_UP = Duration.ofSeconds(8);
  private static final Duration MEASUREMENT = Duration.ofSeconds(5);
  private static final long EVENTS_BETWEEN_HEAP_SAMPLES = 2_000_000;

  /** What runs, and what is measured. */
  public enum Kind {
    LEAFCAST,
    CEILING,
    /** The hand-made job with xgboost-predictor. */
    PREDICTOR,
    /** The hand-made job with XGBoost4J in micro-batches. */
    XGBOOST,
    MEMORY,
    SERVING
  }

  /** All runs share a model topic. */
  static Topics topics(String events, String run) {
    return Topics.named(run)
        .with(Topic.MODELS, "models")
        .with(Topic.EVENTS, events)
        .with(Topic.DEAD_LETTERS, "dead-letters");
  }

  public static void main(String[] args) throws Exception {
    Kind kind = Kind.valueOf(args[0]);
    var job =
        new TimedJob(
            args[1],
            WireFormat.Format.valueOf(args[2]),
            new Cluster(Map.of(Cluster.SERVERS, args[3])),
            args[4],
            topics(args[5], args[6]),
            Path.of(args[8]),
            Path.of(args[9]));
    long events = Long.parseLong(args[7]);
    Thread.setDefaultUncaughtExceptionHandler(
        (thread, failure) -> {
          failure.printStackTrace();
          Runtime.getRuntime().halt(1);
        });
    LongSupplier count =
        switch (kind) {
          case CEILING, PREDICTOR, XGBOOST -> PeerJob.start(job, kind);
          case LEAFCAST, MEMORY, SERVING -> job.startLeafcast();
        };
    long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(1);
    await(() -> count.getAsLong() > 0 || System.nanoTime() > deadline);
    if (count.getAsLong() == 0) {
      throw new IllegalStateException("the job has scored nothing in a minute");
    }
    System.out.println(
        switch (kind) {
          case SERVING -> "serving";
          case MEMORY ->
              LongStream.rangeClosed(1, events / EVENTS_BETWEEN_HEAP_SAMPLES)
                  .mapToObj(step -> liveHeapMibAt(count, step * EVENTS_BETWEEN_HEAP_SAMPLES))
                  .toList();
          default -> rate(count, events);
        });
  }

  private LongSupplier startLeafcast() {
    var scoring =
        ScorerConfig.of(
            new Deployment(cluster, format == WireFormat.Format.AVRO ? registry : null, topics));
    var run =
        new ScorerRunner(
            new ScoreJob(scoring, topics.name(), null, null, 1), ScoreEngine.named(engine), folder);
    new Thread(
            () -> {
              try {
                run.run();
              } catch (InterruptedException interrupted) {
                throw new IllegalStateException(interrupted);
              }
            })
        .start();
    return run.counts()::scored;
  }

  /** Returns the events a second over the whole measurement, commits and collections included. */
  private static double rate(LongSupplier count, long events) {
    long warm = System.nanoTime() + WARM_UP.toNanos();
    await(() -> System.nanoTime() > warm);
    long before = count.getAsLong();
    long start = System.nanoTime();
    await(() -> System.nanoTime() > start + MEASUREMENT.toNanos());
    long after = count.getAsLong();
    if (after >= events) {
      throw new IllegalStateException("the backlog ran out; raise Jobs.BACKLOG for this machine");
    }
    return (after - before) * 1e9 / (System.nanoTime() - start);
  }

  private static long liveHeapMibAt(LongSupplier count, long events) {
    await(() -> count.getAsLong() >= events);
    ManagementFactory.getMemoryMXBean().gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() >> 20;
  }

  private static void await(BooleanSupplier condition) {
    while (!condition.getAsBoolean()) {
      LockSupport.parkNanos(10_000_000);
    }
  }
}
