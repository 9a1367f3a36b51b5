package io.leafcast.scorer.internal.config;

import io.leafcast.WrongCallException;
import io.leafcast.model.internal.reasons.Attribution;
import io.leafcast.schemas.internal.envelope.EventRoot;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * What a score holds beyond the answer.
 *
 * @param model the name that scores carry
 * @param idField the field that holds the event's id; with neither it nor {@code idFromKey}, the id
 *     is topic-partition-offset
 * @param reasons how many columns to name; 0 for none
 * @param eventRoot the path below which each event is read; null for events with no envelope
 */
public record ScoreContent(
    String model,
    @Nullable String idField,
    boolean idFromKey,
    boolean withFeatures,
    boolean withOneHot,
    int reasons,
    @Nullable String eventRoot,
    boolean withoutLeaves)
    implements Serializable {
  public ScoreContent {
    Attribution.checkCount(reasons);
    if (idField != null && idFromKey) {
      throw new WrongCallException("--id-field and --id-from-key contradict each other; give one");
    }
    if (eventRoot != null) {
      // This call validates the path before anything starts.
      EventRoot.parse(eventRoot);
    }
  }

  /** For events with no envelope. */
  public ScoreContent(
      String model,
      @Nullable String idField,
      boolean idFromKey,
      boolean withFeatures,
      boolean withOneHot,
      int reasons) {
    this(model, idField, idFromKey, withFeatures, withOneHot, reasons, null, false);
  }

  public ScoreContent withEventRoot(@Nullable String path) {
    return new ScoreContent(
        model, idField, idFromKey, withFeatures, withOneHot, reasons, path, withoutLeaves);
  }

  public ScoreContent withoutLeaves(boolean without) {
    return new ScoreContent(
        model, idField, idFromKey, withFeatures, withOneHot, reasons, eventRoot, without);
  }
}
