package io.leafcast.cli.internal;

import io.leafcast.scorer.internal.Engine;
import picocli.CommandLine.Option;

/** The choice of stream processor. */
final class EngineOption {
  @Option(
      names = "--engine",
      paramLabel = "ENGINE",
      defaultValue = "${env:LEAFCAST_ENGINE:-kafka-streams}",
      description = "kafka-streams or flink. Default: ${DEFAULT-VALUE}.")
  String name;

  Engine engine() {
    return Engine.named(name);
  }
}
