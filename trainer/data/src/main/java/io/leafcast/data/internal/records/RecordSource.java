package io.leafcast.data.internal.records;

import io.leafcast.schemas.internal.event.FieldSelector;
import io.leafcast.schemas.internal.event.FieldSink;
import java.io.Closeable;
import java.io.IOException;

/** One pass over nested records, which are walked as events are. */
public interface RecordSource extends Closeable {
  /** Hands the next record's wanted fields to the sink, or returns false at the end. */
  boolean next(FieldSelector wanted, FieldSink sink) throws IOException;

  /** The record's place for a message. */
  String where();

  /** Starts a pass. */
  interface Opener {
    RecordSource open() throws IOException;
  }
}
