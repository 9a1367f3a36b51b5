package io.leafcast.cli.internal.options;

import io.leafcast.modeltopic.internal.settings.PipelineSetting;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import io.leafcast.options.internal.EventOptions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A flag for each of the settings that the model topic stores. */
public final class PipelineSettingOptions {
  @Mixin EventOptions events;
  @Mixin LabelOptions labels;

  @Option(
      names = "--keep",
      paramLabel = "TIME",
      description = "How long the brokers retain events and scores, such as 90d.")
  @Nullable String keep;

  public SettingValues values() {
    return events.values().over(labels.values()).with(PipelineSetting.KEEP, keep);
  }
}
