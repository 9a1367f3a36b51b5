package io.leafcast.schemas.internal.bytes;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.HexFormat;

/** Turns bytes into text, for record keys that are ids and for Avro bytes that are categories. */
public final class Bytes {
  private Bytes() {}

  /**
   * Decodes UTF-8. Other bytes become 0x and hex digits, so that different bytes give different
   * texts.
   */
  public static String text(byte[] bytes) {
    return isText(bytes) ? new String(bytes, UTF_8) : "0x" + HexFormat.of().formatHex(bytes);
  }

  public static boolean isText(byte[] bytes) {
    String text = new String(bytes, UTF_8);
    return text.indexOf(0) < 0
        && (text.indexOf(0xfffd) < 0 || Arrays.equals(text.getBytes(UTF_8), bytes));
  }
}
