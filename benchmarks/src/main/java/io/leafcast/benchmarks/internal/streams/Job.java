package io.leafcast.benchmarks.internal.streams;

import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.records.WireFormat;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.scorer.internal.config.ScoreContent;
import io.leafcast.scorer.internal.config.ScoreJob;
import io.leafcast.scorer.internal.config.ScorerConfig;
import io.leafcast.scorer.internal.run.Engine;
import io.leafcast.scorer.internal.run.ScorerRunner;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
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
public record Job(
    String engine,
    WireFormat.Format format,
    Cluster cluster,
    String registry,
    Topics topics,
    Path model,
    Path folder) {
  private static final int SECONDS = 22;
  private static final int BEST_SECONDS = 3;
  private static final long EVENTS_BETWEEN_HEAP_SAMPLES = 2_000_000;

  /** What runs, and what is measured. */
  public enum Kind {
    LEAFCAST,
    CEILING,
    HAND_MADE,
    MEMORY,
    SERVING
  }

  /** All runs share a model topic. */
  static Topics topics(String events, String run) {
    return new Topics(run, "models", events, run + ".scores", "dead-letters");
  }

  public static void main(String[] args) throws Exception {
    Kind kind = Kind.valueOf(args[0]);
    var job =
        new Job(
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
        kind == Kind.CEILING || kind == Kind.HAND_MADE
            ? PeerJob.start(job, kind == Kind.HAND_MADE)
            : job.startLeafcast();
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
          default -> rate(count, events, kind == Kind.HAND_MADE ? SECONDS / 2 : SECONDS);
        });
  }

  private LongSupplier startLeafcast() {
    var scoring =
        new ScorerConfig(
            cluster.settings(),
            topics.models(),
            null,
            new ScoreContent("clicks", null, false, false, false, 0),
            new WireFormat(
                format == WireFormat.Format.AVRO ? registry : null, format, topics.scores()));
    var run =
        new ScorerRunner(
            new ScoreJob(scoring, topics, true, topics.name(), null, null, null),
            Engine.named(engine),
            folder);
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

  /**
   * Returns the events per second over the best few seconds, since on few cores JIT compilation
   * takes most of the run.
   */
  private static double rate(LongSupplier count, long events, int seconds) {
    var counts = new ArrayList<>(List.of(count.getAsLong()));
    var times = new ArrayList<>(List.of(System.nanoTime()));
    double best = 0;
    for (int second = 1; second <= seconds && count.getAsLong() < events; second++) {
      long next = times.get(second - 1) + 1_000_000_000;
      await(() -> System.nanoTime() > next);
      counts.add(count.getAsLong());
      times.add(System.nanoTime());
      int from = second - BEST_SECONDS;
      best =
          from < 0
              ? 0
              : Math.max(
                  best,
                  (counts.get(second) - counts.get(from))
                      * 1e9
                      / (times.get(second) - times.get(from)));
    }
    return best;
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
