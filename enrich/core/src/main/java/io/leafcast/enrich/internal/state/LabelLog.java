package io.leafcast.enrich.internal.state;

import java.util.List;

/**
 * A topic of labels, which every holder of keys reads whole, beside the engine. Any thread may use
 * it.
 */
public interface LabelLog {
  /**
   * A label counts from so many milliseconds after its timestamp, so that no event waits to learn
   * of it.
   */
  long LAG = 2000;

  /** A label at its place in a partition. */
  record Entry(int partition, long offset, LabelUpdate label) {}

  /** Some labels that follow each other, and the offset at which to read on. */
  record Batch(List<Entry> entries, long next) {}

  /**
   * By partition, an offset below which lie all labels that count for the events that have been
   * read so far. It waits until it knows.
   */
  long[] ends();

  /**
   * By partition, the first offset whose record is stamped at the time or later. Where retention
   * may have removed such records, it is 0.
   */
  long[] offsetsAt(long time);

  /**
   * Reads from an offset below the end. If records were removed there, the first entry is a
   * {@linkplain LabelUpdate#lost loss}.
   */
  Batch read(int partition, long from);
}
