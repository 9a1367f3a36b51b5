package io.leafcast.modeltopic;

import static java.util.Objects.requireNonNull;

import io.leafcast.model.Model;
import io.leafcast.modeltopic.internal.follow.ModelSelection;
import io.leafcast.schemas.internal.score.Flag;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The version that the swap rule names for one key at one time. */
public final class SelectedModel {
  private final ModelSelection selection;
  private final @Nullable ModelSelection shadow;
  private final Instant time;
  private final boolean stale;

  SelectedModel(
      ModelSelection selection, @Nullable ModelSelection shadow, Instant time, boolean stale) {
    this.selection = selection;
    this.shadow = shadow;
    this.time = time;
    this.stale = stale;
  }

  /** Returns the model. It is the same object for as long as its version stays in memory. */
  public Model model() {
    return requireNonNull(selection.model());
  }

  /** Returns the model's version. */
  public int version() {
    return selection.version();
  }

  /** Returns the number of the release that was in effect. */
  public int release() {
    return selection.release();
  }

  /**
   * Returns the time that the rule was applied to. An event with this timestamp and key gets the
   * same version.
   */
  public Instant time() {
    return time;
  }

  /** Returns whether the key fell in a canary's share. */
  public boolean isCanary() {
    return (selection.flags() & Flag.CANARY.bit()) != 0;
  }

  /**
   * Returns the flags that the stream's score would carry, and {@code stale} where {@link
   * FollowOptions#allowStale} applied.
   */
  public List<String> flags() {
    return stale
        ? Stream.concat(Flag.codes(selection.flags()).stream(), Stream.of("stale")).toList()
        : Flag.codes(selection.flags());
  }

  /** Returns the release's shadow version, if it has one, for you to score beside this one. */
  public Optional<SelectedModel> shadow() {
    return Optional.ofNullable(shadow)
        .filter(found -> found.model() != null)
        .map(found -> new SelectedModel(found, null, time, stale));
  }

  @Override
  public String toString() {
    return "version "
        + version()
        + " (release "
        + release()
        + ")"
        + (flags().isEmpty() ? "" : " " + flags());
  }
}
