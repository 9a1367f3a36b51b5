package io.leafcast.modeltopic.internal.follow;

import io.leafcast.model.Model;
import io.leafcast.model.internal.math.Hashes;
import io.leafcast.schemas.internal.score.Flag;
import org.jspecify.annotations.Nullable;

/**
 * The model that is selected for an event, with the release's canary and shadow if it has them.
 *
 * @param release 0 where a fixed version overrides the releases
 * @param model null where the version was pruned
 * @param flags a mask of {@link Flag} bits
 */
public record ModelSelection(
    int release,
    int version,
    @Nullable Model model,
    int flags,
    @Nullable ModelSelection canary,
    double canaryPercent,
    @Nullable ModelSelection shadow) {
  public ModelSelection(int release, int version, @Nullable Model model, int flags) {
    this(release, version, model, flags, null, 0, null);
  }

  /**
   * Returns the canary if the key's hash falls in its share, and this selection otherwise. A key
   * hashes to the same point for every canary and percentage.
   */
  public ModelSelection forKey(byte[] key) {
    return canary != null && 100 * Hashes.share(Hashes.of(key), 0) < canaryPercent ? canary : this;
  }
}
