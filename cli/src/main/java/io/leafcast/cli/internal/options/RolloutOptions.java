package io.leafcast.cli.internal.options;

import io.leafcast.modeltopic.internal.publish.RolloutMode;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that release a version as a canary or a shadow beside the live one. */
public final class RolloutOptions {
  @Option(
      names = "--canary",
      paramLabel = "PERCENT",
      description = "Give it this share of the events, by a stable hash of their keys.")
  @Nullable Double canary;

  @Option(
      names = "--shadow",
      description = "Score every event with it too, without changing the answer.")
  boolean shadow;

  public RolloutMode mode() {
    return RolloutMode.of(canary, shadow);
  }
}
