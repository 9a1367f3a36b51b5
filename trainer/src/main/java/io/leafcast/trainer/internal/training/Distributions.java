package io.leafcast.trainer.internal.training;

import io.leafcast.model.internal.Provenance.Distribution;
import io.leafcast.model.internal.Thresholds;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Summarises values for later drift checks. The rows beyond the values given are missing. */
final class Distributions {
  private static final int BINS = 10;
  private static final int CODES_APART = 32;

  private Distributions() {}

  /** Deciles, or fewer bins where values repeat. */
  static Distribution ofNumbers(double[] values, int rows) {
    double[] sorted = Arrays.stream(values).filter(Double::isFinite).sorted().toArray();
    double[] edges =
        IntStream.range(1, sorted.length == 0 ? 1 : BINS)
            .mapToDouble(bin -> sorted[(int) ((sorted.length - 1L) * bin / BINS)] + 0.0)
            .distinct()
            .toArray();
    IntStream bins = Arrays.stream(values).mapToInt(value -> Thresholds.countBelow(edges, value));
    return new Distribution(edges, shares(bins, edges.length + 1, rows), missing(values, rows));
  }

  /** Codes are in order of frequency, so the commonest stand apart and the rest are pooled. */
  static Distribution ofCodes(double[] codes, int cardinality, int rows) {
    int last = Math.min(cardinality - 1, CODES_APART);
    IntStream bins = Arrays.stream(codes).mapToInt(code -> Math.min((int) code, last));
    return new Distribution(new double[0], shares(bins, last + 1, rows), missing(codes, rows));
  }

  private static double[] shares(IntStream bins, int count, int rows) {
    var counts = new int[count];
    bins.forEach(bin -> counts[bin]++);
    return Arrays.stream(counts).mapToDouble(each -> (double) each / rows).toArray();
  }

  private static double missing(double[] values, int rows) {
    return (double) (rows - values.length) / rows;
  }
}
