package io.leafcast.modeltopic.internal;

import io.leafcast.WrongCallException;
import io.leafcast.schemas.internal.BadEventException;

/** Which version scores: the one that the swap rule names, the one live now, or a fixed one. */
public record Use(int version) {
  public static final Use RULE = new Use(0);
  public static final Use LATEST = new Use(-1);

  public static Use parse(String text) {
    if (text.equals("latest")) {
      return LATEST;
    }
    if (!text.matches("[1-9][0-9]{0,8}")) {
      throw new WrongCallException(
          "--use takes latest or a version's number, not " + BadEventException.quote(text));
    }
    return new Use(Integer.parseInt(text));
  }

  boolean isFixed() {
    return version > 0;
  }
}
