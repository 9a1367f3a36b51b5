package io.leafcast.schemas.internal.event;

import io.leafcast.LeafcastException;
import java.util.Locale;

/** An event or row that cannot be scored, however often it is tried. */
public final class BadEventException extends LeafcastException {

  /** Why an event cannot be scored. */
  public enum Kind {
    EMPTY,
    MALFORMED,
    UNKNOWN_SCHEMA,
    TOO_LARGE,
    WRONG_KIND,
    UNSEEN_CATEGORY,
    NO_COLUMNS,
    NO_ID,
    PRUNED_VERSION,
    NO_HISTORY;

    /** The name that dead letters and metrics carry, such as {@code wrong-kind}. */
    public String code() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  private final Kind kind;

  public BadEventException(Kind kind, String message) {
    super(message);
    this.kind = kind;
  }

  public Kind kind() {
    return kind;
  }
}
