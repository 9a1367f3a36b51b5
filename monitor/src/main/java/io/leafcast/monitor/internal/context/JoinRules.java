package io.leafcast.monitor.internal.context;

import io.leafcast.modeltopic.internal.settings.PipelineSetting;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * How scores and labels become examples and windows.
 *
 * @param settings the pipeline's, which must have a label wait
 */
public record JoinRules(SettingValues settings, MonitorJob.Windows windows, Duration labelWait) {
  /** Takes the settings about labels, with the defaults for all but the wait. */
  public static JoinRules of(SettingValues settings, MonitorJob.Windows windows) {
    var own =
        new HashMap<>(
            Map.of(
                PipelineSetting.UNLABELLED, "negative", PipelineSetting.SECOND_LABEL, "replace"));
    Stream.of(PipelineSetting.LABEL_WAIT, PipelineSetting.UNLABELLED, PipelineSetting.SECOND_LABEL)
        .forEach(
            setting ->
                Optional.ofNullable(settings.get(setting))
                    .ifPresent(value -> own.put(setting, value)));
    return new JoinRules(
        new SettingValues(own),
        windows,
        settings.duration(PipelineSetting.LABEL_WAIT).orElseThrow());
  }

  /** Whether an event with no label is a negative example, or is left out. */
  public boolean unlabelledAreNegative() {
    return "negative".equals(settings.get(PipelineSetting.UNLABELLED));
  }

  /** Whether a further label for an id replaces the one before it. */
  public boolean latestLabelStands() {
    return "replace".equals(settings.get(PipelineSetting.SECOND_LABEL));
  }

  public Duration window() {
    return windows.length();
  }

  public int partitions() {
    return windows.partitions();
  }

  public Duration backfillWait() {
    return windows.backfillWait();
  }
}
