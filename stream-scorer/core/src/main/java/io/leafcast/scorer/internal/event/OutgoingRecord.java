package io.leafcast.scorer.internal.event;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** The one record that an event becomes: its score or its dead letter. */
public record OutgoingRecord(
    boolean isDeadLetter, byte @Nullable [] key, byte @Nullable [] value, List<Header> headers) {
  /** What an event becomes that only warms the history up. It is not written. */
  public static final OutgoingRecord NONE = new OutgoingRecord(false, null, null, List.of());

  /** An upper bound on the bytes of framing for one batch and one record. */
  private static final int FRAMING = 128;

  private static final int FRAMING_PER_HEADER = 10;

  public boolean isNone() {
    return !isDeadLetter && value == null;
  }

  /** Returns an upper bound on this record's size in a batch of its own, before compression. */
  long size() {
    long size = FRAMING + length(key) + length(value);
    for (int i = 0; i < headers.size(); i++) {
      Header header = headers.get(i);
      size += FRAMING_PER_HEADER + header.key().getBytes(UTF_8).length + length(header.value());
    }
    return size;
  }

  /**
   * The largest {@link #size} that fits a topic's limit even where compression makes it grow, by a
   * few bytes for each block.
   */
  static int room(int limit) {
    return limit - limit / 4096;
  }

  static long length(byte @Nullable [] bytes) {
    return bytes == null ? 0 : bytes.length;
  }
}
