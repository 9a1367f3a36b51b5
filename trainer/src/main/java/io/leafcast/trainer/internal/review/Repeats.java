package io.leafcast.trainer.internal.review;

import io.leafcast.data.internal.shards.Shards;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.math.Hashes;
import io.leafcast.trainer.internal.examples.Example;
import io.leafcast.trainer.internal.examples.Examples;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Formatter;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Warns of repeated rows that the split has not dealt with. Each check counts the rows of each
 * label by a key. Rows with few possible values repeat by nature, and then occur very often or with
 * both labels, so those do not count as copies.
 */
final class Repeats {
  private static final int HELD_OUT_OF_EACH_LABEL = 20_000;
  private static final int MOST_COPIES = 50;
  private static final int FEWEST_COPIES = 3;
  private static final double NOTABLE_SHARE = 0.05;

  private static final double ROWS_SAMPLED = 500_000;
  private static final int FEWEST_DISTINCT = 20;
  private static final double OVERSAMPLING_FACTOR = 1.25;
  private static final double OVERSAMPLED_SHARE = 0.2;
  private static final double MOST_WITH_BOTH_LABELS = 0.05;

  private Repeats() {}

  /**
   * Finds held-out rows that are copies of training rows, which a model may have memorised. A retry
   * is a copy too, though its time is a little later, so rows are also compared without their
   * times.
   */
  static Optional<String> duplicates(
      Features features, Examples fitted, Examples heldOut, String heldOutName) {
    var times = new BitSet();
    for (int index = 0; index < features.columns().size(); index++) {
      Column column = features.columns().get(index);
      times.set(index, column instanceof Column.Time || column instanceof Column.Interval);
    }
    List<Example> sample = heldOut.collectOfEachLabel(HELD_OUT_OF_EACH_LABEL);
    return Stream.of(times, new BitSet())
        .distinct()
        .flatMap(ignored -> duplicates(fitted, sample, ignored, heldOutName).stream())
        .findFirst();
  }

  private static Optional<String> duplicates(
      Examples fitted, List<Example> sample, BitSet ignored, String heldOutName) {
    Set<Long> hashes = sample.stream().map(row -> hash(row, ignored)).collect(Collectors.toSet());
    Map<Long, double[]> matches = count(fitted, row -> hash(row, ignored), hashes::contains);
    var rows = new int[2];
    var copies = new int[2];
    int natural = 0;
    for (Example row : sample) {
      int label = row.label();
      double[] found = matches.getOrDefault(hash(row, ignored), new double[2]);
      rows[label]++;
      if (found[1 - label] > 0 || found[label] > MOST_COPIES) {
        natural++;
      } else if (found[label] > 0) {
        copies[label]++;
      }
    }
    double[] shares = {
      (double) copies[0] / Math.max(1, rows[0]), (double) copies[1] / Math.max(1, rows[1])
    };
    return warning(
        IntStream.of(0, 1)
                .anyMatch(label -> copies[label] >= FEWEST_COPIES && shares[label] >= NOTABLE_SHARE)
            && natural * 4 <= copies[0] + copies[1],
        "%.0f%% of the positive %s rows and %.0f%% of the negative ones are duplicates of"
            + " training rows, so memorising is rewarded and their figures may be too good;"
            + " remove the repeated rows, or keep them together with --group",
        100 * shares[1],
        heldOutName,
        100 * shares[0]);
  }

  /**
   * Finds whether one label's rows are copied far more than the other's, which changes the rate
   * that the model learns. A copy's history is not compared.
   */
  static Optional<String> oversampling(Features features, Examples training, double negativeRate) {
    var history = new BitSet();
    IntStream.of(features.historyColumns()).forEach(history::set);
    double share = ROWS_SAMPLED / (double) training.rows();
    Map<Long, double[]> sample =
        count(
            training,
            row -> Hashes.mix(hash(row, history)) + Double.doubleToLongBits(row.time()),
            key -> Hashes.share(key, 0) < share);
    var rows = new double[2];
    var distinct = new double[2];
    var repeated = new double[2];
    int mixed = 0;
    for (double[] counts : sample.values()) {
      for (int label = 0; label < 2; label++) {
        rows[label] += counts[label];
        distinct[label] += counts[label] > 0 ? 1 : 0;
        repeated[label] += counts[label] > 1 ? 1 : 0;
      }
      mixed += counts[0] > 0 && counts[1] > 0 ? 1 : 0;
    }
    // Sampling the negatives has removed most of their copies too.
    double[] times = {1 + (rows[0] / distinct[0] - 1) / negativeRate, rows[1] / distinct[1]};
    int copied = times[1] > times[0] ? 1 : 0;
    double factor = times[copied] / times[1 - copied];
    double fewest = Math.min(distinct[0], distinct[1]);
    return warning(
        fewest >= FEWEST_DISTINCT
            && factor >= OVERSAMPLING_FACTOR
            && repeated[copied] >= OVERSAMPLED_SHARE * distinct[copied]
            && mixed <= MOST_WITH_BOTH_LABELS * fewest,
        "%.0f%% of the positive training rows and %.0f%% of the negative ones are copies of"
            + " other rows, as after a join or oversampling, so the odds of every probability"
            + " are about %.1f times too %4$s, and precision and PR-AUC on such rows are too"
            + " %4$s; unless real rows repeat like this, remove the copies",
        100 * (1 - 1 / times[1]),
        100 * (1 - 1 / times[0]),
        factor,
        copied == 1 ? "high" : "low");
  }

  /** A split by time cannot also keep groups apart. */
  static Optional<String> returningGroups(Examples training, Examples test) {
    Set<Long> groups =
        test.collectOfEachLabel(HELD_OUT_OF_EACH_LABEL).stream()
            .map(Example::group)
            .collect(Collectors.toSet());
    double share =
        (double) count(training, Example::group, groups::contains).size() / groups.size();
    return warning(
        share >= NOTABLE_SHARE,
        "%.0f%% of the test rows' groups are among the training rows too, since the split"
            + " is by time; the figures hold for groups that come again, and without"
            + " --time-column they would hold for new ones",
        100 * share);
  }

  /** Returns the count of negative and of positive rows for each wanted key that any row has. */
  private static Map<Long, double[]> count(
      Examples rows, Shards.Step<Example, Long> keyOf, Shards.Step<Long, Boolean> isWanted) {
    return rows.shards()
        .reduce(
            shard -> {
              Map<Long, double[]> counts = new HashMap<>();
              for (Example row : shard) {
                Long key = keyOf.apply(row);
                if (isWanted.apply(key)) {
                  counts.computeIfAbsent(key, first -> new double[2])[row.label()]++;
                }
              }
              return counts;
            },
            Shards::addByKey);
  }

  private static long hash(Example row, BitSet ignored) {
    int[] columns = row.columns();
    long hash = Arrays.hashCode(columns);
    for (int i = 0; i < row.values().length; i++) {
      if (!ignored.get(columns == null ? i : columns[i])) {
        hash = Hashes.mix(hash + 1) + Double.doubleToLongBits(row.values()[i]);
      }
    }
    return hash;
  }

  private static Optional<String> warning(boolean isDue, String format, Object... values) {
    return isDue
        ? Optional.of(new Formatter(Locale.ROOT).format(format, values).toString())
        : Optional.empty();
  }
}
