package io.leafcast.modeltopic.internal.publish;

import io.leafcast.LeafcastException;
import io.leafcast.WrongCallException;
import io.leafcast.modeltopic.internal.entries.Entry;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import org.jspecify.annotations.Nullable;

/** How a version is released: as the live one, as a canary with a share, or as a shadow. */
public record RolloutMode(double canaryPercent, boolean shadow) {
  public static final RolloutMode NONE = new RolloutMode(0, false);

  public static RolloutMode of(@Nullable Double canaryPercent, boolean shadow) {
    if (canaryPercent != null && shadow) {
      throw new WrongCallException("--canary and --shadow contradict each other; give one");
    }
    if (canaryPercent != null && !(canaryPercent > 0 && canaryPercent <= 100)) {
      throw new WrongCallException(
          "--canary is " + canaryPercent + ", but must be above 0 and at most 100");
    }
    return new RolloutMode(canaryPercent == null ? 0 : canaryPercent, shadow);
  }

  /** The version that a release of this mode was made for. */
  public int versionOf(Entry.Release release) {
    if (equals(NONE)) {
      return release.live();
    }
    return shadow ? release.shadow() : release.canary();
  }

  /**
   * Builds the release entry. Starting a canary keeps a running shadow, and starting a shadow keeps
   * a running canary.
   */
  Entry.Release release(
      ReleaseHistory history, String action, int version, long lead, String author) {
    int count = history.releases().size();
    if (equals(NONE)) {
      return new Entry.Release(count, action, version, 0, 0, 0, 0, lead, author);
    }
    Entry.Release base = history.inEffect(System.currentTimeMillis() + lead);
    if (base.live() == version) {
      throw new LeafcastException(
          "version "
              + version
              + " is live, so it cannot also be on trial; see: leafcast models list");
    }
    boolean keepsCanary = shadow && base.canary() != version;
    return new Entry.Release(
        count,
        action,
        base.live(),
        shadow ? (keepsCanary ? base.canary() : 0) : version,
        keepsCanary ? base.canaryPercent() : canaryPercent,
        shadow ? version : base.shadow() == version ? 0 : base.shadow(),
        0,
        lead,
        author);
  }
}
