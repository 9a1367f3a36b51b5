package io.leafcast.model.internal.definition;

import io.leafcast.model.internal.history.HistoryDefinition;
import java.io.Serializable;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Where a model came from. Scoring reads none of it.
 *
 * @param rows counts by their part in training, such as "training" and "test"
 * @param baseRate the share of positives in training, or NaN where it is not known
 * @param figures by what was measured, such as "trees"
 * @param scores the distribution of the probability
 * @param leafShares the share of training rows at each one-hot position; empty where not known
 * @param columns each column's distribution, by name
 * @param historyFamily every history feature that training tried, whether the model kept it or not
 * @param fittedRows a sample of the hashes of the rows it was fitted on; empty where not known
 */
public record Provenance(
    Map<String, String> parameters,
    String dataFingerprint,
    Map<String, Long> rows,
    double baseRate,
    Map<String, QualityMetrics> figures,
    @Nullable Distribution scores,
    double[] leafShares,
    Map<String, Distribution> columns,
    Review review,
    long[] fittedRows,
    @Nullable HistoryDefinition historyFamily)
    implements Serializable {
  /** The parameter that lists the columns with a direction, a line each. */
  public static final String MONOTONE_COLUMNS = "monotoneColumns";

  public static final Provenance UNKNOWN =
      new Provenance(
          Map.of(),
          "",
          Map.of(),
          Double.NaN,
          Map.of(),
          null,
          new double[0],
          Map.of(),
          Review.NONE,
          new long[0],
          null);

  /** Maps are sorted, so that equal models are equal files. */
  public Provenance {
    parameters = Collections.unmodifiableMap(new TreeMap<>(parameters));
    rows = Collections.unmodifiableMap(new TreeMap<>(rows));
    figures = Collections.unmodifiableMap(new TreeMap<>(figures));
    columns = Collections.unmodifiableMap(new TreeMap<>(columns));
  }

  /**
   * Whether a column has a direction that learning must keep. With XGBoost's constraints and no
   * list, any may.
   */
  public boolean isMonotone(String column) {
    String listed = parameters.get(MONOTONE_COLUMNS);
    return listed == null
        ? parameters.getOrDefault("param", "").contains("monotone_constraints")
        : listed.lines().anyMatch(column::equals);
  }

  /** The same with further parameters, or other values for some. */
  public Provenance withParameters(Map<String, String> more) {
    var all = new TreeMap<>(parameters);
    all.putAll(more);
    return new Provenance(
        all,
        dataFingerprint,
        rows,
        baseRate,
        figures,
        scores,
        leafShares,
        columns,
        review,
        fittedRows,
        historyFamily);
  }

  public Provenance withFittedRows(long[] hashes) {
    return new Provenance(
        parameters,
        dataFingerprint,
        rows,
        baseRate,
        figures,
        scores,
        leafShares,
        columns,
        review,
        hashes,
        historyFamily);
  }

  public Provenance withHistoryFamily(@Nullable HistoryDefinition family) {
    return new Provenance(
        parameters,
        dataFingerprint,
        rows,
        baseRate,
        figures,
        scores,
        leafShares,
        columns,
        review,
        fittedRows,
        family);
  }

  public Provenance with(Review other) {
    return new Provenance(
        parameters,
        dataFingerprint,
        rows,
        baseRate,
        figures,
        scores,
        leafShares,
        columns,
        other,
        fittedRows,
        historyFamily);
  }

  /**
   * A histogram of the training rows, as shares which with the missing share sum to 1. For a
   * number, bin i ends at edge i and includes it, and the last bin is unbounded. A category has no
   * edges: share i is code i's, and the last is that of all later codes.
   */
  public record Distribution(double[] edges, double[] shares, double missingShare)
      implements Serializable {
    /** Returns the shares, followed by the share of missing values. */
    public double[] allShares() {
      return DoubleStream.concat(DoubleStream.of(shares), DoubleStream.of(missingShare)).toArray();
    }

    /** The index of a slot's value among {@link #allShares}. */
    public int bin(double value) {
      if (Double.isNaN(value)) {
        return shares.length;
      }
      return edges.length > 0
          ? Thresholds.countBelow(edges, value)
          : Math.max(0, Math.min((int) value, shares.length - 1));
    }
  }
}
