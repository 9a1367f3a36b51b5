package io.leafcast.scorer.internal.config;

import io.leafcast.model.internal.reasons.Attribution;
import java.io.Serializable;
import java.util.HashSet;
import java.util.Set;

/**
 * What a score holds beyond the answer.
 *
 * @param reasons how many columns to name; 0 for none
 */
public record ScoreContent(Set<Part> parts, int reasons) implements Serializable {
  public static final ScoreContent USUAL = new ScoreContent(Set.of(Part.LEAVES), 0);

  /** What a score may have or lack. */
  public enum Part {
    LEAVES,
    ONE_HOT,
    FEATURES
  }

  public ScoreContent {
    parts = Set.copyOf(parts);
    Attribution.checkCount(reasons);
  }

  public boolean has(Part part) {
    return parts.contains(part);
  }

  public ScoreContent with(Part part, boolean isWanted) {
    var changed = new HashSet<>(parts);
    changed.add(part);
    changed.removeIf(each -> each == part && !isWanted);
    return new ScoreContent(changed, reasons);
  }

  public ScoreContent withReasons(int count) {
    return new ScoreContent(parts, count);
  }
}
