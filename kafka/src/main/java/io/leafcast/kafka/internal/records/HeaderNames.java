package io.leafcast.kafka.internal.records;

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

  private HeaderNames() {}

  /** The value of the last header that names the schema of a record's value, if there is one. */
  public static byte @Nullable [] schemaId(Iterable<Header> headers) {
    byte[] id = null;
    for (Header header : headers) {
      id = header.key().equals(SchemaId.HEADER) ? header.value() : id;
    }
    return id;
  }
}
