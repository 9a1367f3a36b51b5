package io.leafcast.cli.internal.options;

import io.leafcast.monitor.internal.context.MonitorJob;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How the monitor divides time and ids. */
public final class WindowOptions {
  @Option(
      names = "--window",
      paramLabel = "DURATION",
      defaultValue = "${env:LEAFCAST_WINDOW:-1m}",
      description = "The event time that one Metrics record covers. Default: 1m.")
  Duration window;

  @Option(
      names = "--backfill-wait",
      paramLabel = "DURATION",
      defaultValue = "${env:LEAFCAST_BACKFILL_WAIT}",
      description =
          "Join old events with their labels, if both are sent within this time of each other."
              + " Default: such events are left out, and counted.")
  @Nullable Duration backfillWait;

  @Option(
      names = "--join-partitions",
      paramLabel = "N",
      description =
          "The most threads that can share the join, fixed for an application id. Default: 4.")
  int partitions = 4;

  public MonitorJob.Windows windows() {
    return new MonitorJob.Windows(
        window, partitions, Objects.requireNonNullElse(backfillWait, Duration.ZERO));
  }
}
