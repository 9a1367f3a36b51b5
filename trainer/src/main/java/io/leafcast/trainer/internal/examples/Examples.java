package io.leafcast.trainer.internal.examples;

import io.leafcast.data.internal.shards.Shards;
import java.io.Serializable;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Labelled rows in shards, with their totals. */
public record Examples(
    Shards<List<Example>> shards, long rows, long positives, double weight, double positiveWeight) {
  /** A predicate on rows. It is serializable because it may run on a Spark executor. */
  public interface RowFilter extends Predicate<Example>, Serializable {}

  public static Examples of(Shards<List<Example>> shards) {
    double[] sums =
        shards.sum(
            rows -> {
              var sum = new double[4];
              for (Example row : rows) {
                sum[0]++;
                sum[1] += row.label();
                sum[2] += row.weight();
                sum[3] += row.positive() ? row.weight() : 0;
              }
              return sum;
            });
    return new Examples(shards, (long) sums[0], (long) sums[1], sums[2], sums[3]);
  }

  /** Returns a view of some rows, which is of use as long as these are. */
  public Examples where(RowFilter filter) {
    return of(shards.map(rows -> rows.stream().filter(filter).toList()));
  }

  /** Returns a random sample of about the given size. */
  public Examples atMost(long count) {
    double share = (double) count / rows;
    return where(row -> row.uniformHash(count) < share);
  }

  /** Gathers a random sample into this JVM, with about so many rows of each label at most. */
  public List<Example> collectOfEachLabel(long count) {
    double ofPositives = (double) count / positives;
    double ofNegatives = (double) count / (rows - positives);
    return where(row -> row.uniformHash(count) < (row.positive() ? ofPositives : ofNegatives))
        .collect();
  }

  /** Gathers numbers from the rows into this JVM, in their order. */
  public double[] gather(Shards.Step<Stream<Example>, DoubleStream> numbers) {
    return shards.reduce(shard -> numbers.apply(shard.stream()).toArray(), Shards::joined);
  }

  /** Gathers all rows into one list in this JVM. */
  public List<Example> collect() {
    return shards.reduce(shard -> shard, Shards::joined);
  }

  /** Returns the weighted share of positive rows. */
  public double rate() {
    return positiveWeight / weight;
  }

  public double latestTime() {
    return shards.reduce(
        shard -> shard.stream().mapToDouble(Example::time).max().orElse(Double.NEGATIVE_INFINITY),
        Math::max);
  }

  /** The count of rows with the rarer label. */
  public long minorityCount() {
    return Math.min(positives, rows - positives);
  }
}
