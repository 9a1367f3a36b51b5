package io.leafcast.modeltopic;

import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import java.time.Instant;
import java.util.Locale;
import java.util.OptionalInt;

/** One version in a model topic, as it stood when the versions were listed. */
public final class ModelVersion {
  /** The part that a version plays. Later releases may add states. */
  public enum State {
    /** It scores the events that no canary takes. */
    LIVE,
    /** It scores a share of the events. */
    CANARY,
    /** It scores every event beside the live version, without changing the answer. */
    SHADOW,
    /** It is not in use now, and can be promoted. */
    STORED,
    /** A rollback has withdrawn it from the events that it was live for. */
    REVOKED,
    /** Its model has been removed. */
    PRUNED
  }

  private final ReleaseHistory.Stored stored;
  private final State state;

  ModelVersion(ReleaseHistory.Stored stored, String state) {
    this.stored = stored;
    this.state = State.valueOf(state.toUpperCase(Locale.ROOT));
  }

  /** Returns the version's number, which counts from 1. */
  public int number() {
    return stored.version().number();
  }

  /** Returns the part that it plays now. */
  public State state() {
    return state;
  }

  /** Returns the version whose trees it shares, if the online learner made it. */
  public OptionalInt parent() {
    return stored.parent() == null
        ? OptionalInt.empty()
        : OptionalInt.of(stored.version().parent());
  }

  /** Returns when the broker stored it. */
  public Instant storedAt() {
    return Instant.ofEpochMilli(stored.time());
  }

  /** Returns the name of the system user who published it. */
  public String author() {
    return stored.version().author();
  }

  /** Returns the SHA-256 of its bytes, in hexadecimal. */
  public String sha256() {
    return stored.version().sha256();
  }

  @Override
  public String toString() {
    return "version " + number() + " (" + state + ")";
  }
}
