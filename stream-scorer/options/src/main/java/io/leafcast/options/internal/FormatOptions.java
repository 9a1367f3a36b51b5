package io.leafcast.options.internal;

import io.leafcast.kafka.internal.records.WireFormat;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How a command encodes what it writes. */
public final class FormatOptions {
  @Option(
      names = "--format",
      paramLabel = "json|avro",
      defaultValue = "${env:LEAFCAST_FORMAT}",
      description = "The encoding written. Default: avro with --schema-registry, else json.")
  WireFormat.@Nullable Format format;

  public WireFormat.Format format(KafkaOptions kafka) {
    return wireFormat(kafka, "").format();
  }

  public WireFormat wireFormat(KafkaOptions kafka, String topic) {
    return WireFormat.of(kafka.schemaRegistry(), format, topic);
  }
}
