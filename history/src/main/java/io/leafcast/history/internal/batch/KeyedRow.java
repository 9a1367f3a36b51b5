package io.leafcast.history.internal.batch;

import io.leafcast.history.internal.windows.Observation;
import java.io.Serializable;

/**
 * A row of a file under one of its keys.
 *
 * @param key the key's index in the definition
 * @param table 0 for the earlier rows that only feed the history, and from 1 for the others
 * @param row its index in its table
 */
public record KeyedRow(int key, String value, int table, long row, Observation event)
    implements Comparable<KeyedRow>, Serializable {
  public static final int PAST = 0;

  /** Sorts each key's rows together, by time and then by their place in the files. */
  @Override
  public int compareTo(KeyedRow other) {
    int order = key == other.key ? value.compareTo(other.value) : key - other.key;
    order = order == 0 ? Long.compare(event.time(), other.event.time()) : order;
    order = order == 0 ? table - other.table : order;
    return order == 0 ? Long.compare(row, other.row) : order;
  }
}
