package io.leafcast.cli.internal.options;

import io.leafcast.scorer.internal.enrich.EnrichEngine;
import io.leafcast.scorer.internal.run.Engine;
import picocli.CommandLine.Option;

/** The choice of stream processor. */
public final class EngineOption {
  @Option(
      names = "--engine",
      paramLabel = "ENGINE",
      defaultValue = "${env:LEAFCAST_ENGINE:-kafka-streams}",
      description = "kafka-streams or flink. Default: ${DEFAULT-VALUE}.")
  String name;

  public EnrichEngine engine() {
    return (EnrichEngine) Engine.named(name);
  }
}
