package io.leafcast.trainer.internal.examples;

import com.fasterxml.jackson.core.io.NumberOutput;
import io.leafcast.data.internal.shards.Shards;
import io.leafcast.model.internal.definition.Transform;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The range and moments of some finite numbers, and a sample of them. Parts can be merged. */
public final class NumberSummary implements Serializable {
  private static final double SAMPLED = 20_000;

  private long count;
  private boolean sometimesMissing;
  private double min = Double.POSITIVE_INFINITY;
  private double max = Double.NEGATIVE_INFINITY;
  private double mean;
  private double squares;

  /** The sampled values, sorted. */
  private double[] sample = {};

  /** Returns a summary for each of the columns. */
  public static List<NumberSummary> of(Examples rows, double[] absent, int[] columns) {
    double share = SAMPLED / rows.rows();
    return rows.shards()
        .reduce(
            shard -> of(shard, new SlotBuffer(absent, absent.length), columns, share),
            (first, later) -> Shards.inPairs(first, later, NumberSummary::merge));
  }

  /** Summarises the values, and keeps all the finite ones as the sample. */
  public static NumberSummary of(double[] values) {
    var summary = new NumberSummary();
    Arrays.stream(values).forEach(summary::add);
    summary.sample = Arrays.stream(values).filter(Double::isFinite).sorted().toArray();
    return summary;
  }

  private static List<NumberSummary> of(
      List<Example> rows, SlotBuffer buffer, int[] columns, double share) {
    List<NumberSummary> summaries =
        Stream.generate(NumberSummary::new).limit(columns.length).toList();
    List<DoubleStream.Builder> samples =
        Stream.generate(DoubleStream::builder).limit(columns.length).toList();
    for (Example row : rows) {
      double[] slots = buffer.columns(row);
      boolean sampled = row.uniformHash(1) < share;
      for (int i = 0; i < columns.length; i++) {
        summaries.get(i).add(slots[columns[i]]);
        if (sampled) {
          samples.get(i).add(slots[columns[i]]);
        }
      }
    }
    for (int i = 0; i < columns.length; i++) {
      summaries.get(i).sample = samples.get(i).build().filter(Double::isFinite).sorted().toArray();
    }
    return summaries;
  }

  /**
   * Returns quantile edges for about the given number of buckets. Each bucket includes its upper
   * edge.
   */
  public double[] edges(int buckets) {
    return IntStream.range(1, sample.length == 0 ? 1 : buckets)
        .mapToDouble(edge -> sample[(int) ((sample.length - 1L) * edge / buckets)] + 0.0)
        .map(NumberSummary::coveringItsFloat)
        .filter(edge -> edge < max)
        .distinct()
        .toArray();
  }

  public double min() {
    return count == 0 ? 0 : min;
  }

  public double max() {
    return count == 0 ? 0 : max;
  }

  public boolean isSometimesMissing() {
    return sometimesMissing;
  }

  public double mean() {
    return varies() ? mean : min();
  }

  /**
   * Returns the sample standard deviation, as Spark computes it, or 1 if the numbers do not vary.
   */
  public double deviation() {
    return varies() ? Math.sqrt(squares / (count - 1)) : 1;
  }

  public double kurtosis() {
    return Arrays.stream(sample)
        .map(x -> Math.pow((x - mean()) / deviation(), 4))
        .average()
        .orElse(0);
  }

  /**
   * Returns the summary after an increasing transform of slot 0. Its moments are estimated from the
   * sample.
   */
  public NumberSummary after(Transform rising) {
    NumberSummary after =
        of(
            DoubleStream.concat(Arrays.stream(sample), DoubleStream.of(min(), max()))
                .map(x -> rising.apply(new double[] {x}))
                .toArray());
    after.sometimesMissing = sometimesMissing;
    return after;
  }

  private boolean varies() {
    return min < max && squares > Double.MIN_NORMAL * count;
  }

  private void add(double value) {
    sometimesMissing |= Double.isNaN(value);
    if (Double.isFinite(value)) {
      min = Math.min(min, value);
      max = Math.max(max, value);
      double step = value - mean;
      mean += step / ++count;
      squares += step * (value - mean);
    }
  }

  private void merge(NumberSummary other) {
    double step = other.mean - mean;
    double share = other.count == 0 ? 0 : (double) other.count / (count + other.count);
    squares += other.squares + step * step * count * share;
    mean += step * share;
    count += other.count;
    min = Math.min(min, other.min);
    max = Math.max(max, other.max);
    sometimesMissing |= other.sometimesMissing;
    sample = Shards.joined(sample, other.sample);
    Arrays.sort(sample);
  }

  /**
   * An edge is a training value, such as 4.99. That may later arrive as a float, which is a hair
   * above or below it. The edge is raised to cover both forms, so that they share a bucket.
   */
  private static double coveringItsFloat(double edge) {
    if (edge == Math.rint(edge)) {
      return edge;
    }
    float rounded = (float) edge;
    return Math.max(
            edge, Math.max(rounded, Double.parseDouble(NumberOutput.toString(rounded, true))))
        + 0.0;
  }
}
