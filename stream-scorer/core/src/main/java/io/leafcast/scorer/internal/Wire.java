package io.leafcast.scorer.internal;

import io.leafcast.kafka.internal.records.WireFormat;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** The serialized form that is now {@link WireFormat}. */
record Wire(@Nullable String registry, Format format, String topic) implements Serializable {
  enum Format {
    JSON,
    AVRO
  }

  private Object readResolve() {
    return new WireFormat(registry, WireFormat.Format.valueOf(format.name()), topic);
  }
}
