package io.leafcast.cli.internal.options;

import java.time.Instant;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** When a release takes effect. */
public final class AtOption {
  @Option(
      names = "--at",
      paramLabel = "TIME",
      description = "Go live then, such as +10m or 2026-01-31T09:00:00Z. Default: in 2 s.")
  public @Nullable Instant time;
}
