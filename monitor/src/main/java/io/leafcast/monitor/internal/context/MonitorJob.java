package io.leafcast.monitor.internal.context;

import io.leafcast.WrongCallException;
import io.leafcast.kafka.internal.offsets.ApplicationIds;
import io.leafcast.kafka.internal.records.WireFormat;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import io.leafcast.service.internal.run.Job;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The settings of one run of the monitor.
 *
 * @param scorerId the application id whose offsets tell how far events are scored
 * @param flags the pipeline's settings that it was given
 * @param format of the examples and metrics written; null for Avro with a registry and else JSON
 */
public record MonitorJob(
    Deployment deployment,
    String applicationId,
    String scorerId,
    SettingValues flags,
    Windows windows,
    WireFormat.@Nullable Format format,
    int threads) {
  /**
   * How time and ids are divided.
   *
   * @param length the event time that one Metrics record covers
   * @param partitions how many ways the join is split, which cannot change for an application id
   * @param backfillWait how long an event that comes after its wait is held for its label; with
   *     zero it is left out
   */
  public record Windows(Duration length, int partitions, Duration backfillWait) {
    public static final Windows USUAL = new Windows(Duration.ofMinutes(1), 4, Duration.ZERO);

    public Windows {
      if (length.compareTo(Duration.ofSeconds(1)) < 0) {
        throw new WrongCallException("--window must be at least 1s");
      }
      if (Math.max(length.toMillis(), backfillWait.toMillis()) > Spans.LONGEST) {
        throw new WrongCallException("--backfill-wait and --window may be 3660d at most");
      }
      if (partitions < 1 || partitions > 1024) {
        throw new WrongCallException("--join-partitions must be from 1 to 1024");
      }
    }
  }

  public MonitorJob {
    ApplicationIds.check(applicationId);
    Job.check(null, null, threads);
    if (applicationId.equals(scorerId)) {
      throw new WrongCallException("the monitor needs an --application-id other than the scorer's");
    }
  }

  /** The one monitor of a name. */
  public static MonitorJob of(
      Deployment deployment,
      SettingValues flags,
      Windows windows,
      WireFormat.@Nullable Format format) {
    String name = deployment.topics().name();
    return new MonitorJob(
        deployment,
        ApplicationIds.ofMonitor(name),
        ApplicationIds.ofScorer(name),
        flags,
        windows,
        format,
        1);
  }
}
