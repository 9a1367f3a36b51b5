package io.leafcast.history.internal.windows;

import static java.util.Objects.requireNonNull;

import io.leafcast.model.internal.history.Aggregation;
import io.leafcast.model.internal.history.HistoryValues;
import org.jspecify.annotations.Nullable;

/**
 * What one feature keeps in each tile, and how it reads the tiles of a window.
 *
 * @param input the input that it reads, or -1
 * @param cell the first of its numbers in a tile
 * @param object the place of its text or sketch in a tile, if it has one
 * @param ignoresOrder whether the order of the events of one time must change nothing in a tile
 */
record Aggregate(Aggregation function, int input, int cell, int object, boolean ignoresOrder) {
  /** Another function of the same cells. */
  Aggregate as(Aggregation other) {
    return new Aggregate(other, input, cell, object, ignoresOrder);
  }

  /** A function whose cells also serve another, as a mean's serve a ratio. */
  static Aggregation stored(Aggregation function) {
    return switch (function) {
      case SUM, RATIO -> Aggregation.MEAN;
      case POSITIVES -> Aggregation.POSITIVE_RATE;
      case ZSCORE -> Aggregation.STD;
      default -> function;
    };
  }

  /** Its cells in a tile with no events. */
  double[] emptyCells() {
    return switch (function) {
      case MEAN -> new double[ignoresOrder ? 3 : 2];
      case COUNT -> new double[1];
      case STD -> new double[Moments.CELLS];
      case MIN, MAX, SINCE_LAST, SINCE_FIRST -> new double[] {Double.NaN};
      case PREVIOUS -> new double[] {Double.NaN, Double.NaN};
      case DISTINCT -> new double[0];
      default -> new double[2];
    };
  }

  void add(Tiles tiles, int tile, Observation event) {
    double[] cells = tiles.numbers;
    int at = tiles.at(tile, cell);
    double value = input < 0 ? 0 : event.numbers()[input];
    String text = object < 0 ? null : event.texts()[input];
    if (object < 0 ? Double.isNaN(value) : text == null) {
      return;
    }
    switch (function) {
      case COUNT -> cells[at]++;
      case MIN -> cells[at] = cells[at] <= value ? cells[at] : value;
      case MAX -> cells[at] = cells[at] >= value ? cells[at] : value;
      case SINCE_LAST ->
          cells[at] = cells[at] >= (double) event.time() ? cells[at] : (double) event.time();
      case SINCE_FIRST ->
          cells[at] = cells[at] <= (double) event.time() ? cells[at] : (double) event.time();
      case STD -> Moments.add(cells, at, value);
      case DISTINCT ->
          tiles.setObject(
              tile, object, DistinctSketch.with(sketch(tiles, tile), requireNonNull(text)));
      case PREVIOUS -> {
        boolean isTie = ignoresOrder && cells[at] == (double) event.time();
        if (isTie ? isGreater(tiles, tile, value, text) : !(cells[at] > (double) event.time())) {
          cells[at] = (double) event.time();
          cells[at + 1] = value;
          if (text != null) {
            tiles.setObject(tile, object, text);
          }
        }
      }
      default -> {
        cells[at]++;
        if (ignoresOrder) {
          Moments.addExactly(cells, at + 1, value);
        } else {
          cells[at + 1] += value;
        }
      }
    }
  }

  /** Of the values that share the latest time, the greatest counts as the previous one. */
  private boolean isGreater(Tiles tiles, int tile, double value, @Nullable String text) {
    return text == null
        ? Double.compare(value, tiles.numbers[tiles.at(tile, cell + 1)]) > 0
        : text.compareTo((String) requireNonNull(tiles.object(tile, object))) > 0;
  }

  /**
   * Sets a feature from the tiles {@code from} up to {@code to}. Sums run from the oldest tile on.
   */
  void read(Tiles tiles, int from, int to, Observation event, HistoryValues values, int feature) {
    if (function == Aggregation.PREVIOUS || function == Aggregation.SINCE_LAST) {
      readLatest(tiles, from, to, event, values, feature);
      return;
    }
    values.setNumber(
        feature,
        switch (function) {
          case COUNT -> tiles.sum(cell, from, to);
          case SUM, POSITIVES -> tiles.sum(cell + 1, from, to);
          case MEAN, POSITIVE_RATE -> mean(tiles, from, to);
          case RATIO -> event.numbers()[input] / mean(tiles, from, to);
          case STD -> new Moments(tiles, cell, from, to).deviation();
          case ZSCORE -> {
            var moments = new Moments(tiles, cell, from, to);
            yield (event.numbers()[input] - moments.mean()) / moments.deviation();
          }
          case SINCE_FIRST -> Math.max(0, (double) event.time() - extreme(tiles, from, to)) / 1000;
          case DISTINCT -> distinct(tiles, from, to);
          default -> extreme(tiles, from, to);
        });
  }

  /**
   * Sets what {@link #readShared} needs for any event of the same time. A z-score's mean goes into
   * its text.
   */
  void readToShare(
      Tiles tiles, int from, int to, Observation event, HistoryValues shared, int feature) {
    as(function == Aggregation.RATIO
            ? Aggregation.MEAN
            : function == Aggregation.ZSCORE ? Aggregation.STD : function)
        .read(tiles, from, to, event, shared, feature);
    if (function == Aggregation.ZSCORE) {
      shared.setText(feature, Double.toHexString(new Moments(tiles, cell, from, to).mean()));
    }
  }

  void readShared(HistoryValues shared, Observation event, HistoryValues values, int feature) {
    if (function.readsOwnValue()) {
      String mean = shared.text(feature);
      double own = event.numbers()[input];
      values.setNumber(
          feature, (mean == null ? own : own - Double.parseDouble(mean)) / shared.number(feature));
    } else {
      values.copy(feature, shared, feature);
    }
  }

  private double mean(Tiles tiles, int from, int to) {
    return tiles.sum(cell + 1, from, to) / tiles.sum(cell, from, to);
  }

  private double extreme(Tiles tiles, int from, int to) {
    double found = Double.NaN;
    for (int tile = from; tile < to; tile++) {
      double value = tiles.numbers[tiles.at(tile, cell)];
      found =
          Double.isNaN(found) || (function == Aggregation.MAX ? value > found : value < found)
              ? value
              : found;
    }
    return found;
  }

  private double distinct(Tiles tiles, int from, int to) {
    long[] all = DistinctSketch.EMPTY;
    for (int tile = from; tile < to; tile++) {
      all = DistinctSketch.union(all, sketch(tiles, tile));
    }
    return DistinctSketch.count(all);
  }

  private void readLatest(
      Tiles tiles, int from, int to, Observation event, HistoryValues values, int feature) {
    int tile = to - 1;
    while (tile >= from && Double.isNaN(tiles.numbers[tiles.at(tile, cell)])) {
      tile--;
    }
    if (tile < from) {
      return;
    }
    int at = tiles.at(tile, cell);
    if (function == Aggregation.SINCE_LAST) {
      values.setNumber(feature, Math.max(0, (double) event.time() - tiles.numbers[at]) / 1000);
    } else if (object < 0) {
      values.setNumber(feature, tiles.numbers[at + 1]);
    } else {
      values.setText(feature, (String) tiles.object(tile, object));
    }
  }

  private long[] sketch(Tiles tiles, int tile) {
    return tiles.object(tile, object) instanceof long[] hashes ? hashes : DistinctSketch.EMPTY;
  }
}
