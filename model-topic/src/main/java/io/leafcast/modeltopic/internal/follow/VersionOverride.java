package io.leafcast.modeltopic.internal.follow;

import io.leafcast.WrongCallException;
import io.leafcast.internal.messages.UserText;

/** Which version scores: the one that the swap rule names, the one live now, or a fixed one. */
public record VersionOverride(int version) {
  public static final VersionOverride RULE = new VersionOverride(0);
  public static final VersionOverride LATEST = new VersionOverride(-1);

  public static VersionOverride parse(String text) {
    if (text.equals("latest")) {
      return LATEST;
    }
    if (!text.matches("[1-9][0-9]{0,8}")) {
      throw new WrongCallException(
          "--use takes latest or a version's number, not " + UserText.quote(text));
    }
    return new VersionOverride(Integer.parseInt(text));
  }

  boolean isFixed() {
    return version > 0;
  }
}
