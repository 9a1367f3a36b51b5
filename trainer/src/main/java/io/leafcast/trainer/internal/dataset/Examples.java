package io.leafcast.trainer.internal.dataset;

import io.leafcast.trainer.internal.shards.Shards;
import java.io.Serializable;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Labelled rows in shards, with their totals. */
public record Examples(
    Shards<List<Example>> shards, long rows, long positives, double weight, double positiveWeight) {
  /** A choice of rows, which may be made in another JVM. */
  public interface Choice extends Predicate<Example>, Serializable {}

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

  public Examples where(Choice choice) {
    return of(shards.map(rows -> rows.stream().filter(choice).toList()));
  }

  /** All of them, or a random choice of about so many. */
  public Examples atMost(long count) {
    double share = (double) count / rows;
    return share >= 1 ? this : where(row -> row.uniformHash(count) < share);
  }

  /** All of them in one list, in this JVM. */
  public List<Example> collect() {
    return shards.reduce(
        shard -> shard, (first, later) -> Stream.concat(first.stream(), later.stream()).toList());
  }

  /** The share of the weight that is positive. */
  public double rate() {
    return positiveWeight / weight;
  }

  /** The count of rows with the rarer label. */
  long rarer() {
    return Math.min(positives, rows - positives);
  }
}
