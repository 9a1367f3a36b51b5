package io.leafcast.trainer.internal.dataset;

import io.leafcast.trainer.internal.shards.Shards;
import java.io.Serializable;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Labelled rows in shards, with their totals. */
public record Examples(
    Shards<List<Example>> shards, long rows, long positives, double weight, double positiveWeight) {
  /** A predicate on rows. It is serializable because it may run on a Spark executor. */
  public interface RowFilter extends Predicate<Example>, Serializable {}

  static Examples of(Shards<List<Example>> shards) {
    double[] sums =
        shards.sum(
            rows -> {
              var sum = new double[4];
              for (Example row : rows) {
                sum[0]++;
                sum[1] += row.positive() ? 1 : 0;
                sum[2] += row.weight();
                sum[3] += row.positive() ? row.weight() : 0;
              }
              return sum;
            });
    return new Examples(shards, (long) sums[0], (long) sums[1], sums[2], sums[3]);
  }

  public Examples where(RowFilter filter) {
    return of(shards.map(rows -> rows.stream().filter(filter).toList()));
  }

  /**
   * Returns a random sample of about the given size, or all rows if there are no more than that.
   */
  public Examples atMost(long count) {
    double share = (double) count / rows;
    return share >= 1 ? this : where(row -> row.uniformHash(count) < share);
  }

  /** Gathers all rows into one list in this JVM. */
  public List<Example> collect() {
    return shards.reduce(
        shard -> shard, (first, later) -> Stream.concat(first.stream(), later.stream()).toList());
  }

  /** Returns the weighted share of positive rows. */
  public double rate() {
    return positiveWeight / weight;
  }

  /** The count of rows with the rarer label. */
  long minorityCount() {
    return Math.min(positives, rows - positives);
  }
}
