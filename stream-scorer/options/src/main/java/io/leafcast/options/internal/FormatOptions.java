package io.leafcast.options.internal;

import io.leafcast.scorer.internal.Wire;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How a command encodes what it writes. */
public final class FormatOptions {
  @Option(
      names = "--format",
      paramLabel = "json|avro",
      defaultValue = "${env:LEAFCAST_FORMAT}",
      description = "The encoding written. Default: avro with --schema-registry, else json.")
  Wire.@Nullable Format format;

  public Wire wire(KafkaOptions kafka, String topic) {
    return Wire.of(kafka.schemaRegistry(), format, topic);
  }
}
