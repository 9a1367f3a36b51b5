package io.leafcast.scorer.internal.event;

import io.leafcast.LeafcastException;

/**
 * A version needs history, and the scorer reads events that have none. A scorer that this JVM runs
 * changes to the enriched events then, so only a job on a cluster shows the message.
 */
public final class NotEnrichedException extends LeafcastException {
  /** For a scorer that has seen it coming. */
  public NotEnrichedException() {
    super("the scorer changes to the enriched events");
  }

  NotEnrichedException(int version) {
    super(
        "version %d has history features, and the events have none; run leafcast enrich, and submit the job again with --enriched"
            .formatted(version));
  }
}
