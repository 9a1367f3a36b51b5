package io.leafcast.scorer.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.schemas.internal.BadEventException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Set;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.apache.kafka.common.header.internals.RecordHeaders;

/** Makes the record for an event that cannot be scored: the event itself, with why and whence. */
public final class DeadLetter {
  public static final String HEADER_PREFIX = "leafcast.";
  public static final String REASON = HEADER_PREFIX + "reason";
  public static final String TOPIC = HEADER_PREFIX + "topic";
  public static final String PARTITION = HEADER_PREFIX + "partition";
  public static final String OFFSET = HEADER_PREFIX + "offset";

  /** On a dead letter that was cut to fit its topic: the length of the whole value. */
  public static final String TRUNCATED = HEADER_PREFIX + "truncated";

  private static final Set<String> ADDED = Set.of(REASON, TOPIC, PARTITION, OFFSET, TRUNCATED);
  private static final int LONGEST_REASON = 500;

  private DeadLetter() {}

  /**
   * A dead letter of at most {@code limit} bytes. One that would be larger loses the end of its
   * value and, where even that is not enough, its key and the event's own headers. Its headers
   * still say where the whole event is.
   */
  static Outgoing of(Incoming event, BadEventException cause, int limit) {
    var headers = new ArrayList<Header>();
    for (Header header : event.headers()) {
      if (!ADDED.contains(header.key())) {
        headers.add(header);
      }
    }
    headers.add(header(REASON, reason(cause)));
    headers.add(header(TOPIC, event.topic()));
    headers.add(header(PARTITION, Integer.toString(event.partition())));
    headers.add(header(OFFSET, Long.toString(event.offset())));
    var whole = new Outgoing(true, event.key(), event.value(), headers);
    return whole.size() <= limit ? whole : cut(whole, limit);
  }

  /** The reason that a dead letter carries. */
  public static String reason(Outgoing deadLetter) {
    return new String(new RecordHeaders(deadLetter.headers()).lastHeader(REASON).value(), UTF_8);
  }

  static String reason(BadEventException cause) {
    return BadEventException.printable(
        cause.kind().code() + ": " + cause.getMessage(), LONGEST_REASON);
  }

  private static Outgoing cut(Outgoing whole, int limit) {
    var headers = new ArrayList<>(whole.headers());
    headers.add(header(TRUNCATED, Long.toString(Outgoing.length(whole.value()))));
    var frame = new Outgoing(true, whole.key(), null, headers);
    if (frame.size() > limit) {
      headers.removeIf(header -> !ADDED.contains(header.key()));
      frame = new Outgoing(true, null, null, headers);
    }
    byte[] value = whole.value();
    int room = (int) Math.max(0, Math.min(limit - frame.size(), Outgoing.length(value)));
    return new Outgoing(
        true, frame.key(), value == null ? null : Arrays.copyOf(value, room), headers);
  }

  private static Header header(String name, String value) {
    return new RecordHeader(name, value.getBytes(UTF_8));
  }
}
