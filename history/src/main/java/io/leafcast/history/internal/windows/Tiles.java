package io.leafcast.history.internal.windows;

import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One key's tiles for one window: one for each hop that has events, in the order of time.
 *
 * <p>No single event's time decides what is dropped, since it may be absurd. The {@link #RECENT}
 * hops that were written last are remembered, and a tile is dropped once it is too old for the
 * windows of all of them. So a time far ahead wipes nothing, a late event wipes nothing, and an
 * event that is late by fewer hops than that still has its whole window. Absurd times can leave
 * tiles that never get too old, so past a limit the tile farthest from the key's clock goes. The
 * clock follows the events that are near it, and jumps only when it is outvoted. A hop beyond the
 * horizon, which lies a day after the real time, is never among the recent ones and has no vote, so
 * no run of such times wipes anything.
 *
 * <p>The cost of an update is mostly that of cache misses, so all numbers are in one array: the
 * recent hops, the clock and its votes, and then each tile's hop and cells.
 */
final class Tiles {
  static final int RECENT = 12;
  private static final int CLOCK = RECENT;
  private static final int VOTES = RECENT + 1;
  private static final int HEADER = RECENT + 2;
  private static final int SPARE_TILES = 64;
  private static final int SEARCHED_IN_TURN = 48;
  private static final int NUMBERS_IN_A_CACHE_LINE = 8;
  private static final double[] NO_NUMBERS = {};
  private static final Object[] NO_OBJECTS = {};

  double[] numbers = NO_NUMBERS;
  private final Window window;
  private final int stride;
  private @Nullable Object[] objects = NO_OBJECTS;

  /** The tiles in use run from {@code first} up to {@code end}. */
  private int first;

  private int end;
  private int recent;

  Tiles(Window window) {
    this.window = window;
    stride = 1 + window.emptyTile.length;
  }

  /** The place in {@link #numbers} of a tile's cell. */
  int at(int tile, int cell) {
    return HEADER + tile * stride + 1 + cell;
  }

  /** Returns the first tile whose hop is not below the given one. */
  int from(long hop) {
    int low = first;
    int high = end;
    while (high - low > SEARCHED_IN_TURN) {
      int middle = (low + high) >>> 1;
      if (hop(middle) < hop) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    while (high > low && hop(high - 1) >= hop) {
      high--;
    }
    return high;
  }

  /**
   * Reads a number of each cache line that is in use. The loads do not depend on each other, so the
   * processor fetches them together, where a search would wait for each in turn.
   */
  double prefetch() {
    double sum = end == 0 ? 0 : numbers[0] + numbers[VOTES];
    for (int at = at(first, -1); at < at(end, -1); at += NUMBERS_IN_A_CACHE_LINE) {
      sum += numbers[at];
    }
    return sum;
  }

  double sum(int cell, int from, int to) {
    double sum = 0;
    for (int tile = from; tile < to; tile++) {
      sum += numbers[at(tile, cell)];
    }
    return sum;
  }

  @Nullable Object object(int tile, int object) {
    return objects[tile * window.objects + object];
  }

  void setObject(int tile, int object, Object value) {
    objects[tile * window.objects + object] = value;
  }

  /** Returns the hop's tile, which is made if need be. Call {@link #written} after changing it. */
  int open(long hop) {
    int tile = from(hop);
    if (tile < end && hop(tile) == hop) {
      return tile;
    }
    if (at(end, -1) >= numbers.length) {
      tile -= first;
      resize(end - first + 1 + (end - first) / 3);
    }
    if (tile < end) {
      System.arraycopy(numbers, at(tile, -1), numbers, at(tile + 1, -1), (end - tile) * stride);
      System.arraycopy(
          objects,
          tile * window.objects,
          objects,
          (tile + 1) * window.objects,
          (end - tile) * window.objects);
    }
    end++;
    numbers[at(tile, -1)] = (double) hop;
    System.arraycopy(window.emptyTile, 0, numbers, at(tile, 0), stride - 1);
    Arrays.fill(objects, tile * window.objects, (tile + 1) * window.objects, null);
    return tile;
  }

  void written(long hop, long horizon) {
    if (hop <= horizon) {
      remember(hop);
    }
    if (end - first > 2 * window.reach + SPARE_TILES) {
      remove(leastNeeded(horizon));
    }
  }

  /** The end of the last hop that has a tile, in milliseconds. */
  long latest() {
    return first == end ? Observation.NO_TIME : (hop(end - 1) + 1) * window.hop;
  }

  private void remember(long hop) {
    int place = 0;
    while (place < recent && numbers[place] != (double) hop) {
      place++;
    }
    boolean isNew = place == recent;
    recent = Math.min(RECENT, isNew ? recent + 1 : recent);
    System.arraycopy(numbers, 0, numbers, 1, Math.min(place, RECENT - 1));
    numbers[0] = (double) hop;
    if (isNew && recent == RECENT) {
      dropOld();
    }
    boolean isNear = Math.abs((double) hop - numbers[CLOCK]) <= (double) window.reach;
    numbers[VOTES] = Math.max(0, Math.min(RECENT, numbers[VOTES] + (isNear ? 1 : -1)));
    numbers[CLOCK] = isNear || numbers[VOTES] == 0 ? (double) hop : numbers[CLOCK];
  }

  /** Events that are all dated in the future keep their newest tiles. */
  private int leastNeeded(long horizon) {
    int ahead = from(horizon + 1);
    long clock = (long) numbers[CLOCK];
    if (end - ahead > window.reach + RECENT) {
      return ahead;
    }
    return clock - window.reach - hop(first) > hop(end - 1) - clock ? first : end - 1;
  }

  private void remove(int tile) {
    System.arraycopy(numbers, at(tile + 1, -1), numbers, at(tile, -1), (end - tile - 1) * stride);
    System.arraycopy(
        objects,
        (tile + 1) * window.objects,
        objects,
        tile * window.objects,
        (end - tile - 1) * window.objects);
    end--;
  }

  /** An estimate of the heap that it takes. */
  int bytes() {
    return 64
        + Double.BYTES * numbers.length
        + objects.length * Long.BYTES * DistinctSketch.SIZE / 4;
  }

  /**
   * Hops are written as differences, and most cells are small counts, so both take about a byte.
   */
  void write(AvroOutput out) {
    out.writeLong(end - first).writeLong(recent);
    long last = 0;
    for (int tile = first; tile < end; tile++) {
      out.writeLong(hop(tile) - last);
      last = hop(tile);
      for (int cell = at(tile, 0); cell < at(tile + 1, -1); cell++) {
        int whole = (int) numbers[cell];
        if (whole >= 0 && Double.compare(whole, numbers[cell]) == 0) {
          out.writeLong(whole);
        } else {
          out.writeLong(-1).writeDouble(numbers[cell]);
        }
      }
    }
    for (int i = 0; i < recent; i++) {
      out.writeLong(last - (long) numbers[i]);
    }
    if (recent > 0) {
      out.writeLong(last - (long) numbers[CLOCK]).writeLong((long) numbers[VOTES]);
    }
    for (int i = first * window.objects; i < end * window.objects; i++) {
      if (objects[i] instanceof long[] sketch) {
        out.writeLong(2).writeItems(sketch.length, hash -> out.writeLong(sketch[hash]));
      } else {
        out.writeOptional((String) objects[i], out::writeString);
      }
    }
  }

  void read(AvroInput in) {
    int size = in.readLength();
    resize(size + 1);
    end = size;
    recent = in.readChoice(RECENT + 1);
    long last = 0;
    for (int tile = 0; tile < end; tile++) {
      last += in.readLong();
      numbers[at(tile, -1)] = (double) last;
      for (int cell = at(tile, 0); cell < at(tile + 1, -1); cell++) {
        int whole = in.readInt();
        numbers[cell] = whole < 0 ? in.readDouble() : whole;
      }
    }
    for (int i = 0; i < recent; i++) {
      numbers[i] = (double) (last - in.readLong());
    }
    if (recent > 0) {
      numbers[CLOCK] = (double) (last - in.readLong());
      numbers[VOTES] = in.readInt();
    }
    for (int i = 0; i < end * window.objects; i++) {
      int kind = in.readChoice(3);
      objects[i] = kind == 0 ? null : kind == 1 ? in.readString() : in.readLongs();
    }
  }

  private long hop(int tile) {
    return (long) numbers[at(tile, -1)];
  }

  private void dropOld() {
    double oldest = numbers[0];
    for (int i = 1; i < RECENT; i++) {
      oldest = numbers[i] < oldest ? numbers[i] : oldest;
    }
    while (first < end && hop(first) < (long) oldest - window.reach) {
      first++;
    }
  }

  /** Makes room for so many tiles, with those in use at the start. */
  private void resize(int tiles) {
    double[] moved =
        at(tiles, -1) <= numbers.length && 2 * at(tiles, -1) > numbers.length
            ? numbers
            : Arrays.copyOf(numbers, at(tiles, -1));
    if (first > 0) {
      System.arraycopy(numbers, at(first, -1), moved, HEADER, (end - first) * stride);
    }
    numbers = moved;
    if (window.objects > 0) {
      objects =
          Arrays.copyOfRange(
              objects,
              first * window.objects,
              (first + (moved.length - HEADER) / stride) * window.objects);
    }
    end -= first;
    first = 0;
  }
}
