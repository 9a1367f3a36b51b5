package io.leafcast.modeltopic.internal.follow;

import io.leafcast.model.Model;
import io.leafcast.model.internal.math.Hashes;
import io.leafcast.schemas.internal.score.Flag;
import org.jspecify.annotations.Nullable;

/**
 * What scores one event.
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

  /** For the events of one key or id. A key's place is the same under every canary and percent. */
  public ModelSelection forKey(byte[] key) {
    return canary != null && 100 * Hashes.share(Hashes.of(key), 0) < canaryPercent ? canary : this;
  }
}
