package io.leafcast.scorer.internal;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** The serialized form that is now {@link io.leafcast.scorer.internal.config.ScoreContent}. */
record ScoreContent(
    String model,
    @Nullable String idField,
    boolean idFromKey,
    boolean withFeatures,
    boolean withOneHot,
    int reasons)
    implements Serializable {
  private Object readResolve() {
    return new io.leafcast.scorer.internal.config.ScoreContent(
        model, idField, idFromKey, withFeatures, withOneHot, reasons);
  }
}
