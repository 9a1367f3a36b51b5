package io.leafcast.report.internal.evaluation;

import java.io.Serializable;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * A sample of the rows that a model is fitted on: those with the smallest hashes. Any file's rows
 * in that range of hashes can be looked up in it, which shows how many of all are training rows.
 * The samples of several shards can be merged.
 *
 * <p>A model stores no values, but only the numbers that {@link #stored} lists.
 */
public final class FittedRows implements Serializable {
  static final int SIZE = 1024;

  /** The places of the stored numbers. */
  static final int SUM = 0;

  static final int SUM_WITH_TEST_ROWS = 1;
  static final int CHANCE = 2;
  static final int FIRST_HASH = 3;

  private final RowHashes hashes;
  private final TreeMap<Long, Sampled> smallest = new TreeMap<>();
  private long sum;
  private long fingerprint;

  private record Sampled(RowHashes.Row row, long count) implements Serializable {}

  public FittedRows(RowHashes hashes, Stream<RowHashes.Row> rows) {
    this.hashes = hashes;
    rows.forEach(
        row -> {
          long hash = hashes.of(row);
          sum += hash;
          fingerprint += hashes.exact(row);
          add(rank(hash), new Sampled(row, 1));
        });
  }

  /** The part of a hash that is sampled by. It is never negative, and its lowest bit is free. */
  static long rank(long hash) {
    return (hash >>> 2) << 1;
  }

  public FittedRows merge(FittedRows other) {
    sum += other.sum;
    fingerprint += other.fingerprint;
    other.smallest.forEach(this::add);
    return this;
  }

  /** A sum of hashes, so the order of rows and columns does not matter. */
  public String fingerprint() {
    return HexFormat.of().toHexDigits(fingerprint);
  }

  /**
   * Returns the sum of all hashes, that sum with the test rows', the bits of {@link #chance}, and
   * the sample in ascending order, in which a row that was there several times is odd.
   */
  public long[] stored(FittedRows test) {
    return LongStream.concat(
            LongStream.of(sum, sum + test.sum, Double.doubleToLongBits(chance())),
            smallest.entrySet().stream()
                .mapToLong(each -> each.getKey() | (each.getValue().count() > 1 ? 1 : 0)))
        .toArray();
  }

  private void add(long rank, Sampled row) {
    if (smallest.size() < SIZE || rank <= smallest.lastKey()) {
      smallest.merge(rank, row, (one, same) -> new Sampled(one.row(), one.count() + same.count()));
      if (smallest.size() > SIZE) {
        smallest.pollLastEntry();
      }
    }
  }

  /**
   * The probability that a fresh row equals a row that training had once, given that it equals none
   * that training had more often. Good and Turing's estimate comes from how many rows are there
   * once and twice. Rows that were aggregated or made distinct never are, so it is at least the
   * chance of a match between independent columns.
   */
  private double chance() {
    double once = countOfThoseThere(1);
    double twice = countOfThoseThere(2);
    double distinct =
        smallest.size() < SIZE ? smallest.size() : SIZE * 0x1p63 / (double) smallest.lastKey();
    return Math.min(
        1, Math.max(once == 0 ? 1 : 2 * twice / (2 * twice + once), distinct * chanceOfAMatch()));
  }

  private double countOfThoseThere(int times) {
    return (double) smallest.values().stream().filter(each -> each.count() == times).count();
  }

  /** The probability that two rows are equal, if the label and each column are drawn apart. */
  private double chanceOfAMatch() {
    var byColumn = new TreeMap<Integer, Map<Long, Integer>>();
    for (Sampled each : smallest.values()) {
      RowHashes.Row row = each.row();
      count(byColumn, -1, row.positive() ? 1 : 0);
      for (int i = 0; i < row.values().length; i++) {
        count(byColumn, row.column(i), hashes.of(row.column(i), row.values()[i]));
      }
    }
    double rows = smallest.size();
    double chance = 1;
    for (Map<Long, Integer> counts : byColumn.values()) {
      double zeros = rows - counts.values().stream().mapToInt(count -> count).sum();
      double pairs =
          zeros * (zeros - 1)
              + counts.values().stream().mapToDouble(count -> count * (count - 1.0)).sum();
      chance *= pairs / Math.max(1, rows * (rows - 1));
    }
    return chance;
  }

  private static void count(Map<Integer, Map<Long, Integer>> byColumn, int column, long hash) {
    if (hash != 0) {
      byColumn.computeIfAbsent(column, first -> new HashMap<>()).merge(hash, 1, Integer::sum);
    }
  }
}
