package io.leafcast.cli.internal.options;

import io.leafcast.modeltopic.internal.settings.PipelineSetting;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The settings that say how labels are joined. */
public final class LabelOptions {
  @Option(
      names = "--label-wait",
      paramLabel = "DURATION",
      defaultValue = "${env:LEAFCAST_LABEL_WAIT}",
      description =
          "How long after its event a label counts, such as 10m for clicks or 60d for chargebacks.")
  @Nullable String labelWait;

  @Option(
      names = "--unlabelled",
      paramLabel = "negative|skip",
      defaultValue = "${env:LEAFCAST_UNLABELLED}",
      description =
          "An event with no label is negative, which is right where only clicks or only chargebacks"
              + " are reported. Skip it only if both outcomes are reported. Default: negative.")
  @Nullable String unlabelled;

  @Option(
      names = "--second-label",
      paramLabel = "replace|ignore",
      defaultValue = "${env:LEAFCAST_SECOND_LABEL}",
      description =
          "A further label for an id replaces the one before it, as a chargeback does, or is"
              + " ignored. Default: replace.")
  @Nullable String secondLabel;

  public SettingValues values() {
    return SettingValues.NONE
        .with(PipelineSetting.LABEL_WAIT, labelWait)
        .with(PipelineSetting.UNLABELLED, unlabelled)
        .with(PipelineSetting.SECOND_LABEL, secondLabel);
  }
}
