package io.leafcast.history.internal.windows;

import io.leafcast.model.internal.history.Aggregation;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryFeature;
import io.leafcast.model.internal.history.HistoryValues;
import io.leafcast.schemas.internal.score.Score;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The features of one key that share their tiles, since they have the same length, delay and
 * filter.
 */
final class Window {
  final double[] emptyTile;

  /** The count of texts and sketches in each tile. */
  final int objects;

  /** How many hops before an event's own its window may begin. */
  final long reach;

  final long hop;
  private final long length;
  private final long delay;
  private final int filterInput;
  private final String filterValue;
  private final Aggregate[] stored;
  private final Aggregate[] results;

  private final int[] places;

  /** {@code places} are the indices, among the key's {@code features}, of this window's own. */
  Window(HistoryDefinition history, List<HistoryFeature> features, List<Integer> places) {
    HistoryFeature first = features.get(places.get(0));
    List<String> inputs = history.inputs();
    length = first.window();
    delay = history.delay(first);
    hop = first.hop();
    reach = (length + delay) / hop + 1;
    HistoryFeature.Filter filter = first.filter();
    filterInput = filter == null ? -1 : inputs.indexOf(filter.column());
    filterValue = filter == null ? "" : ObservationReader.valueOf(history, filter);
    this.places = places.stream().mapToInt(place -> place).toArray();
    results = new Aggregate[places.size()];
    var kept = new LinkedHashMap<List<?>, Aggregate>();
    var cells = new ArrayList<Double>();
    int objectCount = 0;
    for (int i = 0; i < results.length; i++) {
      HistoryFeature feature = features.get(places.get(i));
      Aggregation function = Aggregate.stored(feature.function());
      int input = feature.column() == null ? -1 : inputs.indexOf(feature.column());
      Aggregate shared = kept.get(List.of(function, input));
      if (shared == null) {
        boolean hasObject = function == Aggregation.DISTINCT || history.givesText(feature);
        shared =
            new Aggregate(
                function,
                input,
                cells.size(),
                hasObject ? objectCount++ : -1,
                history.simultaneous());
        kept.put(List.of(function, input), shared);
        DoubleStream.of(shared.emptyCells()).forEach(cells::add);
      }
      results[i] = shared.as(feature.function());
    }
    stored = kept.values().toArray(Aggregate[]::new);
    emptyTile = cells.stream().mapToDouble(cell -> cell).toArray();
    objects = objectCount;
  }

  /** Its window ends before the event's own time, so it never holds an event of that time. */
  boolean isOfLabels() {
    return delay > 0;
  }

  void read(Tiles tiles, Observation event, HistoryValues values) {
    read(false, tiles, event, values);
  }

  /** Reads what every event of the same time can be given, by {@link #readShared}. */
  void readToShare(Tiles tiles, Observation event, HistoryValues shared) {
    read(true, tiles, event, shared);
  }

  void readShared(HistoryValues shared, Observation event, HistoryValues values) {
    for (int i = 0; i < results.length; i++) {
      results[i].readShared(shared, event, values, places[i]);
    }
  }

  /**
   * A label window leaves out the hop in which it ends, which may hold labels that are too young.
   */
  private void read(boolean isToShare, Tiles tiles, Observation event, HistoryValues values) {
    long end = event.time() - delay;
    int from = tiles.from(Math.floorDiv(end - length, hop));
    int to = tiles.from(Math.floorDiv(end, hop) + (delay == 0 ? 1 : 0));
    for (int i = 0; i < results.length; i++) {
      if (isToShare) {
        results[i].readToShare(tiles, from, to, event, values, places[i]);
      } else {
        results[i].read(tiles, from, to, event, values, places[i]);
      }
    }
  }

  /** Adds an event, unless this is a window of labels. */
  void add(Tiles tiles, Observation event, long horizon) {
    if (!isOfLabels() && passes(event)) {
      long own = Math.floorDiv(event.time(), hop);
      int tile = tiles.open(own);
      for (Aggregate aggregate : stored) {
        aggregate.add(tiles, tile, event);
      }
      tiles.written(own, Math.floorDiv(horizon, hop));
    }
  }

  /**
   * Changes what an event counts as in a window of labels, whose tiles have one count and one sum.
   */
  void relabel(Tiles tiles, long time, int before, int after, long horizon) {
    long own = Math.floorDiv(time, hop);
    int tile = tiles.open(own);
    int count = tiles.at(tile, 0);
    // A tile that was dropped for its age no longer has the event.
    if (before != Score.NO_LABEL
        && tiles.numbers[count] > 0
        && tiles.numbers[count + 1] >= before) {
      tiles.numbers[count]--;
      tiles.numbers[count + 1] -= before;
    }
    if (after != Score.NO_LABEL) {
      tiles.numbers[count]++;
      tiles.numbers[count + 1] += after;
    }
    tiles.written(own, Math.floorDiv(horizon, hop));
  }

  boolean passes(Observation event) {
    return filterInput < 0 || filterValue.equals(event.texts()[filterInput]);
  }

  /** Sets the bits of its features if an event's window does not begin after the other time. */
  void markCold(long time, long completeAfter, BitSet cold) {
    if (Math.floorDiv(time - delay - length, hop) * hop <= completeAfter) {
      IntStream.of(places).forEach(cold::set);
    }
  }
}
