package io.leafcast.enrich.internal.state;

import static java.util.Objects.requireNonNull;

import io.leafcast.model.internal.history.HistoryValues;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import org.jspecify.annotations.Nullable;

/**
 * The values that events got in the last hour, for their repeats. All of one call share one entry
 * of the store.
 */
final class RecentAnswers {
  private static final String RANGE = "range";
  private static final int CHUNK_BYTES = 256 << 10;
  private static final int DELETED_AT_ONCE = 50;

  /** Where an answer is. */
  record Place(long chunk, int position) {}

  private final StateSpace space;
  private final AvroOutput pending = new AvroOutput();

  /**
   * The numbers of the stored chunks run from {@code first} up to {@code end}. Each ends with the
   * place in the order at which it was written.
   */
  private long first;

  private long end;
  private long firstOrder = -1;
  private long now;

  RecentAnswers(StateSpace space) {
    this.space = space;
    long[] range = space.longs(RANGE, 0, 0);
    first = range[0];
    end = range[1];
  }

  Place add(HistoryValues values, long order) {
    if (pending.size() >= CHUNK_BYTES) {
      save();
    }
    now = Math.max(now, order);
    var place = new Place(end, pending.size());
    values.write(pending);
    return place;
  }

  /** It may return null for an answer that was given over an hour ago. */
  @Nullable HistoryValues get(Place place) {
    byte[] chunk =
        place.chunk() == end ? pending.toByteArray() : space.get(Long.toString(place.chunk()));
    return chunk == null ? null : HistoryValues.read(new AvroInput(chunk, place.position()));
  }

  void save() {
    if (pending.size() > 0) {
      space.put(Long.toString(end++), pending.writeDouble((double) now).toByteArray());
      pending.reset();
      deleteBefore(now - Spans.HOUR, DELETED_AT_ONCE);
    }
  }

  /** Deletes up to so many chunks, and returns whether none is left. */
  boolean deleteBefore(long order, int most) {
    for (int left = most; left > 0 && first < end && firstOrder() < order; left--) {
      space.delete(Long.toString(first++));
      firstOrder = -1;
    }
    space.putLongs(RANGE, first, end);
    return first == end;
  }

  private long firstOrder() {
    if (firstOrder < 0) {
      byte[] chunk = requireNonNull(space.get(Long.toString(first)));
      firstOrder = (long) new AvroInput(chunk, chunk.length - Double.BYTES).readDouble();
    }
    return firstOrder;
  }
}
