package io.leafcast.kafka.internal.topics;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.schemas.internal.wire.SchemaId;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** The record headers that Leafcast reads, and those that it adds to a dead letter. */
public final class HeaderNames {
  public static final String PREFIX = "leafcast.";
  public static final String REASON = PREFIX + "reason";
  public static final String TOPIC = PREFIX + "topic";
  public static final String PARTITION = PREFIX + "partition";
  public static final String OFFSET = PREFIX + "offset";

  /** On a dead letter that was cut to fit its topic: the length of the whole value. */
  public static final String TRUNCATED = PREFIX + "truncated";

  /** On an enriched event: its history features, and where it came from. */
  public static final String HISTORY = PREFIX + "history";

  /** On an event that only feeds the history, and gets no score. */
  public static final String WARM_UP = PREFIX + "warm-up";

  /**
   * On an event that was sent from a file: the columns whose cells were blank, a line each. A blank
   * label there is unknown.
   */
  public static final String BLANK = PREFIX + "blank";

  /** On an event that came over HTTP: a mark by which its server knows the enriched record. */
  public static final String REQUEST = PREFIX + "request";

  /** On a score or a Metrics record: settings that it was made by, as a JSON object. */
  public static final String SETTINGS = PREFIX + "settings";

  /** On the score of an event whose own label is "unknown", or is otherwise of no use. */
  public static final String UNKNOWN_LABEL = PREFIX + "unknown-label";

  private HeaderNames() {}

  /** The value of the last header that names the schema of a record's value, if there is one. */
  public static byte @Nullable [] schemaId(Iterable<Header> headers) {
    return last(headers, SchemaId.HEADER);
  }

  /** The value of the last header of a name, if there is one. */
  public static byte @Nullable [] last(Iterable<Header> headers, String name) {
    byte[] value = null;
    for (Header header : headers) {
      value = header.key().equals(name) ? header.value() : value;
    }
    return value;
  }

  /** Whether a value of {@link #BLANK} has the column. */
  public static boolean lists(byte[] blank, String column) {
    return new String(blank, UTF_8).lines().anyMatch(column::equalsIgnoreCase);
  }
}
