package io.leafcast.schemas.internal.bytes;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.HexFormat;

/** Bytes where text is wanted: record keys as ids, and Avro's bytes as categories. */
public final class Bytes {
  private Bytes() {}

  /** The text, or 0x and hex digits where it is not UTF-8, so that distinct bytes stay so. */
  public static String text(byte[] bytes) {
    return isText(bytes) ? new String(bytes, UTF_8) : "0x" + HexFormat.of().formatHex(bytes);
  }

  public static boolean isText(byte[] bytes) {
    String text = new String(bytes, UTF_8);
    return text.indexOf(0) < 0
        && (text.indexOf(0xfffd) < 0 || Arrays.equals(text.getBytes(UTF_8), bytes));
  }
}
