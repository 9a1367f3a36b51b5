package io.leafcast.data.internal.records;

import io.leafcast.schemas.internal.event.FieldSelector;
import io.leafcast.schemas.internal.event.FieldSink;
import io.leafcast.schemas.internal.event.MapEvent;
import java.util.Iterator;
import java.util.Map;

/** Rows that are maps, as a Java program or Spark holds them, read as events are. */
public final class MapRecords implements RecordSource {
  private final String place;
  private final Iterator<? extends Map<String, ?>> rows;
  private long number;

  /** Messages call a row by {@code place} and its number. The numbers start at {@code first}. */
  public MapRecords(String place, long first, Iterator<? extends Map<String, ?>> rows) {
    this.place = place;
    this.rows = rows;
    number = first - 1;
  }

  @Override
  public boolean next(FieldSelector selector, FieldSink sink) {
    if (!rows.hasNext()) {
      return false;
    }
    number++;
    new MapEvent(rows.next()).read(selector, sink);
    return true;
  }

  @Override
  public String where() {
    return place + " " + number;
  }

  @Override
  public void close() {}
}
