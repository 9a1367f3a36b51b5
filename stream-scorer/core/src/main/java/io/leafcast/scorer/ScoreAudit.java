package io.leafcast.scorer;

import io.leafcast.LeafcastException;
import io.leafcast.model.Reason;
import io.leafcast.model.internal.messages.JavaTerms;
import io.leafcast.scorer.internal.audit.AuditTrail;
import io.leafcast.scorer.internal.audit.EventSearch;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** How one event came by its score, as {@code leafcast explain} tells it. */
public final class ScoreAudit {
  private static final int REASONS = 5;

  private final AuditTrail trail;

  private ScoreAudit(AuditTrail trail) {
    this.trail = trail;
  }

  /**
   * Finds the first score of an id in the pipeline's topics, and scores its event again.
   *
   * @param from with {@code until}, narrows the search to the events that were logged between them;
   *     either may be null
   * @throws LeafcastException if there is no such score, or retention has removed it
   */
  public static ScoreAudit of(
      ScorerSettings pipeline, String eventId, @Nullable Instant from, @Nullable Instant until)
      throws InterruptedException {
    try {
      return new ScoreAudit(
          EventSearch.explain(pipeline.scoring().deployment(), eventId, from, until, REASONS));
    } catch (LeafcastException failure) {
      throw JavaTerms.reworded(failure);
    }
  }

  /** Returns the probability that was served. */
  public double probability() {
    return trail.score().probability;
  }

  /** Returns the version that gave it. */
  public int version() {
    return trail.score().version;
  }

  /**
   * Returns whether scoring the event again gave the same bits. It is empty where the event or the
   * version is gone.
   */
  public Optional<Boolean> agrees() {
    return trail.agrees();
  }

  /** Returns the history features as they were served. A missing one is null. */
  public Map<String, @Nullable Object> history() {
    return trail.historyValues();
  }

  /** Returns the five columns that moved the score most. */
  public List<Reason> reasons() {
    return trail.reasons().stream()
        .map(reason -> new Reason(reason.column(), reason.contribution(), reason.value()))
        .toList();
  }

  /** Returns all of it, with the event, its release and its labels, as JSON. */
  public String toJson() {
    return trail.json().toString();
  }

  @Override
  public String toString() {
    return trail.text();
  }
}
