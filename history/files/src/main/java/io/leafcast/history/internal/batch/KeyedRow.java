package io.leafcast.history.internal.batch;

import io.leafcast.history.internal.windows.Observation;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * A row of a file under one of its keys.
 *
 * @param key the key's index in the definition
 * @param table up to 0 for the tables of earlier rows that only feed the history, and from 1 for
 *     the others
 * @param row its index in its table
 * @param id its event id, or null if it has none
 * @param identity what shows that another table has the same row
 */
public record KeyedRow(
    int key,
    String value,
    int table,
    long row,
    Observation event,
    @Nullable String id,
    Identity identity)
    implements Comparable<KeyedRow>, Serializable {
  /** The number of the last table of earlier rows. */
  public static final int PAST = 0;

  /**
   * Hashes of a row's cells. The label stands apart, since only one copy of the row may have it.
   *
   * @param others the part of {@code cells} that comes from columns which the history does not read
   * @param label {@link #NO_LABEL} for a row with none
   */
  public record Identity(long cells, long others, long label) implements Serializable {
    public static final long NO_LABEL = 0;

    /** For rows that are compared with none, since there are no earlier ones. */
    public static final Identity UNUSED = new Identity(0, 0, NO_LABEL);
  }

  boolean isPast() {
    return table <= PAST;
  }

  public boolean hasKeyOf(KeyedRow other) {
    return key == other.key && value.equals(other.value);
  }

  KeyedRow withLabelOf(KeyedRow copy) {
    return new KeyedRow(
        key, value, table, row, event.with(copy.event.outcome()), id, copy.identity);
  }

  /** Sorts each key's rows together, by time and then by their place in the files. */
  @Override
  public int compareTo(KeyedRow other) {
    int order = key == other.key ? value.compareTo(other.value) : key - other.key;
    order = order == 0 ? Long.compare(event.time(), other.event.time()) : order;
    order = order == 0 ? table - other.table : order;
    return order == 0 ? Long.compare(row, other.row) : order;
  }
}
