package io.leafcast.serve.internal.decision;

import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.scorer.internal.event.DeadLetter;
import java.util.List;
import java.util.OptionalInt;

/** Why a request gets no score. It is an answer, not a fault, so it has no stack trace. */
public final class Refusal extends RuntimeException {
  public static final int UNAVAILABLE = 503;
  static final int CONFLICT = 409;

  /** Whether the request's records are in their topic. */
  public enum Logged {
    YES,
    NO,
    UNKNOWN
  }

  private final int status;
  private Logged logged = Logged.NO;
  private List<String> positions = List.of();
  private int index = -1;

  public Refusal(int status, String reason) {
    super(reason, null, false, false);
    this.status = status;
  }

  /** The refusal of a body that can never be taken. */
  public static Refusal bad(String reason) {
    return new Refusal(400, reason);
  }

  static Refusal of(BadEventException cause) {
    return bad(DeadLetter.reason(cause));
  }

  /** Notes which of the request's items is meant, counted from 0. */
  public Refusal at(int item) {
    index = item;
    return this;
  }

  /** Notes what has become of the records. The positions are those that are known to be logged. */
  public Refusal after(Logged outcome, List<String> known) {
    logged = outcome;
    positions = known;
    return this;
  }

  public int status() {
    return status;
  }

  public String reason() {
    return String.valueOf(getMessage());
  }

  public Logged logged() {
    return logged;
  }

  public List<String> positions() {
    return positions;
  }

  public OptionalInt index() {
    return index < 0 ? OptionalInt.empty() : OptionalInt.of(index);
  }
}
