package io.leafcast.enrich.internal.run;

import io.leafcast.modeltopic.internal.settings.PipelineSetting;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;

/**
 * Finds the settings that a pipeline has not stored, and has given to its scorer and its monitor as
 * flags. Both state them in their records.
 */
final class StatedFlags {

  /** The other stages usually start at about the same time, so at first it looks more often. */
  private static final Duration AT_FIRST = Duration.ofMinutes(2);

  private final EnrichJob job;
  private final Instant opened = Instant.now();
  private Instant due = Instant.MIN;

  StatedFlags(EnrichJob job) {
    this.job = job;
  }

  /** Returns the known ones with any that are new. It reads the topics only now and then. */
  SettingValues addTo(SettingValues known, SettingValues stored, boolean needsLabels) {
    Instant now = Instant.now();
    if (now.isBefore(due) || job.applicationId().isEmpty()) {
      return known;
    }
    due = now.plusSeconds(now.isBefore(opened.plus(AT_FIRST)) ? 1 : 20);
    SettingValues given = stored.over(job.flags()).over(known);
    SettingValues all = known;
    if (!given.hasIds()) {
      SettingValues scorer = SettingValues.statedIn(job.cluster(), job.topics().scores());
      for (PipelineSetting setting : scorer.ofEvents().values().keySet()) {
        all = given.get(setting) == null ? all.with(setting, scorer.get(setting)) : all;
      }
    }
    if (needsLabels && given.get(PipelineSetting.UNLABELLED) == null) {
      SettingValues monitor = SettingValues.statedIn(job.cluster(), job.topics().metrics());
      for (Map.Entry<PipelineSetting, String> unusual :
          Map.of(PipelineSetting.UNLABELLED, "skip", PipelineSetting.SECOND_LABEL, "ignore")
              .entrySet()) {
        if (given.get(unusual.getKey()) == null
            && unusual.getValue().equals(monitor.get(unusual.getKey()))) {
          all = all.with(unusual.getKey(), unusual.getValue());
        }
      }
    }
    return all;
  }
}
