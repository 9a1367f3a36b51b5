package io.leafcast.trainer.internal.data;

import io.leafcast.schemas.internal.FieldSink;
import io.leafcast.schemas.internal.Wanted;
import java.io.Closeable;
import java.io.IOException;

/** One pass over nested records, which are walked as events are. */
public interface RecordSource extends Closeable {
  /** Hands the next record's wanted fields to the sink, or returns false at the end. */
  boolean next(Wanted wanted, FieldSink sink) throws IOException;

  /** The record's place for a message. */
  String where();

  /** Starts a pass. */
  interface Opener {
    RecordSource open() throws IOException;
  }
}
