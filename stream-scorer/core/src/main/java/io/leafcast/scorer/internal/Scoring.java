package io.leafcast.scorer.internal;

import io.leafcast.kafka.internal.records.WireFormat;
import io.leafcast.scorer.internal.config.ScorerConfig;
import java.io.Serializable;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The serialized form that is now {@link ScorerConfig}. */
record Scoring(
    Map<String, String> kafka,
    String modelsTopic,
    @Nullable String use,
    io.leafcast.scorer.internal.config.ScoreContent content,
    WireFormat wire)
    implements Serializable {
  private Object readResolve() {
    return new ScorerConfig(kafka, modelsTopic, use, content, wire);
  }
}
