package io.leafcast.enrich.internal.routing;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The enricher must start again under another plan. */
public final class PlanChangedException extends RuntimeException {
  private final @Nullable Long misplaced;

  /**
   * {@code misplaced} is the group whose key turned out not to partition the events, if that is
   * why.
   */
  public PlanChangedException(@Nullable Long misplaced) {
    super(
        misplaced == null
            ? "the history features or the partitions have changed"
            : "the events are not partitioned by their history key");
    this.misplaced = misplaced;
  }

  public Optional<Long> misplaced() {
    return Optional.ofNullable(misplaced);
  }
}
