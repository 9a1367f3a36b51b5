package io.leafcast.modeltopic;

import static java.util.Objects.requireNonNull;

import io.leafcast.model.ReleaseGate;
import io.leafcast.model.internal.messages.JavaTerms;
import io.leafcast.modeltopic.internal.publish.RolloutMode;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** How and when a version is released. It is immutable; each method returns a changed copy. */
public final class Rollout {
  private final RolloutMode mode;
  private final @Nullable Instant time;
  private final @Nullable ReleaseGate gate;
  private final boolean isForced;
  private final boolean allowsCold;

  private Rollout(
      RolloutMode mode,
      @Nullable Instant time,
      @Nullable ReleaseGate gate,
      boolean isForced,
      boolean allowsCold) {
    this.mode = mode;
    this.time = time;
    this.gate = gate;
    this.isForced = isForced;
    this.allowsCold = allowsCold;
  }

  /** The version scores every event. That ends any canary and shadow. */
  public static Rollout live() {
    return new Rollout(RolloutMode.NONE, null, null, false, false);
  }

  /**
   * The version scores a share of the events, chosen by their keys, beside the live version.
   *
   * @param percent above 0 and at most 100
   */
  public static Rollout canary(double percent) {
    return new Rollout(
        JavaTerms.call(() -> RolloutMode.of(percent, false)), null, null, false, false);
  }

  /** The version scores every event too, but the live version still gives the answer. */
  public static Rollout shadow() {
    return new Rollout(RolloutMode.of(null, true), null, null, false, false);
  }

  /** The release takes effect at this time, and the call that makes it does not wait for that. */
  public Rollout at(Instant effective) {
    return new Rollout(mode, requireNonNull(effective), gate, isForced, allowsCold);
  }

  /**
   * Nothing is stored or released unless the gate lets the model through. Where no version is live,
   * or the live one is damaged, the gate is not asked. {@code Evaluator.noWorseOn} in {@code
   * leafcast-report} makes a gate that compares log loss.
   */
  public Rollout gatedBy(ReleaseGate check) {
    return new Rollout(mode, time, requireNonNull(check), isForced, allowsCold);
  }

  /** The model is published even if it does not suit the latest events or the live label. */
  public Rollout force() {
    return new Rollout(mode, time, gate, true, allowsCold);
  }

  /** The model may take the live version's place while its history features are cold. */
  public Rollout allowCold() {
    return new Rollout(mode, time, gate, isForced, true);
  }

  boolean isForced() {
    return isForced;
  }

  boolean allowsCold() {
    return allowsCold;
  }

  RolloutMode mode() {
    return mode;
  }

  @Nullable Instant time() {
    return time;
  }

  /** A time that was in order when the call began may have passed while the gate ran. */
  @Nullable Instant timeOrLater() {
    Instant now = Instant.now();
    return time != null && time.isBefore(now) ? now : time;
  }

  @Nullable ReleaseGate gate() {
    return gate;
  }
}
