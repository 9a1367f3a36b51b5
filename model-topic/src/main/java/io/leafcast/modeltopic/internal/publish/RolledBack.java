package io.leafcast.modeltopic.internal.publish;

import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import java.util.List;
import java.util.Optional;

/**
 * The outcome of a rollback.
 *
 * @param released its last release
 * @param from the version that was live before it
 * @param keepsTrees whether it changed the live version, but not the trees
 */
public record RolledBack(
    ReleaseHistory.Released released, int from, List<Integer> revoked, boolean keepsTrees) {
  /** Returns what the user should know if the trees have stayed the same. */
  public Optional<String> warning() {
    return keepsTrees
        ? Optional.of(
            "version %d has the same trees as version %d; to leave those trees: leafcast models rollback --trees"
                .formatted(released.release().live(), from))
        : Optional.empty();
  }
}
