package io.leafcast.modeltopic.internal;

import io.leafcast.model.internal.CompiledModel;
import io.leafcast.model.internal.Hashes;
import io.leafcast.schemas.internal.Flag;
import org.jspecify.annotations.Nullable;

/**
 * What scores one event.
 *
 * @param release 0 where a fixed version overrides the releases
 * @param model null where the version was pruned
 * @param flags a mask of {@link Flag} bits
 */
public record Choice(
    int release,
    int version,
    @Nullable CompiledModel model,
    int flags,
    @Nullable Choice canary,
    double canaryPercent,
    @Nullable Choice shadow) {
  public Choice(int release, int version, @Nullable CompiledModel model, int flags) {
    this(release, version, model, flags, null, 0, null);
  }

  /** For the events of one key or id. A key's place is the same under every canary and percent. */
  public Choice forKey(byte[] key) {
    return canary != null && 100 * Hashes.share(Hashes.of(key), 0) < canaryPercent ? canary : this;
  }
}
