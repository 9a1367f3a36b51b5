package io.leafcast.scorer.internal.event;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.internal.messages.UserText;
import io.leafcast.kafka.internal.topics.HeaderNames;
import io.leafcast.schemas.internal.event.BadEventException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Set;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.apache.kafka.common.header.internals.RecordHeaders;

/**
 * Makes the record for an event that cannot be scored: the event itself, with headers for the
 * reason and for its topic, partition and offset.
 */
public final class DeadLetter {

  private static final Set<String> ADDED =
      Set.of(
          HeaderNames.REASON,
          HeaderNames.TOPIC,
          HeaderNames.PARTITION,
          HeaderNames.OFFSET,
          HeaderNames.TRUNCATED);
  private static final int LONGEST_REASON = 500;

  private DeadLetter() {}

  /**
   * A dead letter of at most {@code limit} bytes. One that would be larger loses the end of its
   * value and, where even that is not enough, its key and the event's own headers. Its headers
   * still say where the whole event is.
   */
  static OutgoingRecord of(IncomingEvent event, BadEventException cause, int limit) {
    var headers = new ArrayList<Header>();
    for (Header header : event.headers()) {
      if (!ADDED.contains(header.key()) && !header.key().equals(HeaderNames.HISTORY)) {
        headers.add(header);
      }
    }
    headers.add(header(HeaderNames.REASON, reason(cause)));
    headers.add(header(HeaderNames.TOPIC, event.topic()));
    headers.add(header(HeaderNames.PARTITION, Integer.toString(event.partition())));
    headers.add(header(HeaderNames.OFFSET, Long.toString(event.offset())));
    var whole = new OutgoingRecord(true, event.key(), event.value(), headers);
    int room = OutgoingRecord.room(limit);
    return whole.size() <= room ? whole : cut(whole, room);
  }

  /** The reason that a dead letter carries. */
  public static String reason(OutgoingRecord deadLetter) {
    return new String(
        new RecordHeaders(deadLetter.headers()).lastHeader(HeaderNames.REASON).value(), UTF_8);
  }

  public static String reason(BadEventException cause) {
    return UserText.printable(cause.kind().code() + ": " + cause.getMessage(), LONGEST_REASON);
  }

  private static OutgoingRecord cut(OutgoingRecord whole, int limit) {
    var headers = new ArrayList<>(whole.headers());
    headers.add(header(HeaderNames.TRUNCATED, Long.toString(OutgoingRecord.length(whole.value()))));
    var frame = new OutgoingRecord(true, whole.key(), null, headers);
    if (frame.size() > limit) {
      headers.removeIf(header -> !ADDED.contains(header.key()));
      frame = new OutgoingRecord(true, null, null, headers);
    }
    byte[] value = whole.value();
    int room = (int) Math.max(0, Math.min(limit - frame.size(), OutgoingRecord.length(value)));
    return new OutgoingRecord(
        true, frame.key(), value == null ? null : Arrays.copyOf(value, room), headers);
  }

  private static Header header(String name, String value) {
    return new RecordHeader(name, value.getBytes(UTF_8));
  }
}
