package io.leafcast.spark.internal.read;

import io.leafcast.data.internal.shards.Shards;
import java.util.Comparator;
import java.util.List;
import java.util.stream.StreamSupport;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.storage.StorageLevel;
import scala.Tuple2;

/** Shards as an RDD with one element in each partition. */
public record RddShards<T>(JavaRDD<T> parts) implements Shards<T> {
  /** The most results that one JVM merges at once. */
  private static final int FAN_IN = 32;

  public static <T> JavaRDD<T> rdd(Shards<T> shards) {
    return ((RddShards<T>) shards).parts;
  }

  /** The step is broadcast, since every later job would otherwise carry all that it captures. */
  @Override
  public <U> Shards<U> map(Step<T, U> step) {
    Broadcast<Step<T, U>> shared =
        JavaSparkContext.fromSparkContext(parts.context()).broadcast(step);
    return new RddShards<>(parts.map(part -> shared.value().apply(part)));
  }

  @Override
  public Shards<T> cached() {
    return new RddShards<>(parts.persist(StorageLevel.MEMORY_AND_DISK()));
  }

  @Override
  public <R> R reduce(Step<T, R> step, Merge<R> merge) {
    JavaRDD<R> results = parts.map(step::apply);
    while (results.getNumPartitions() > FAN_IN) {
      results = mergedInGroups(results, merge);
    }
    return results.collect().stream().reduce(merge).orElseThrow();
  }

  @Override
  public void release() {
    parts.unpersist(false);
  }

  /**
   * Merges groups of neighbouring results in partition order. Spark's own treeReduce merges in
   * order of arrival, which is not reproducible.
   */
  private static <R> JavaRDD<R> mergedInGroups(JavaRDD<R> results, Merge<R> merge) {
    return JavaPairRDD.fromJavaRDD(
            results.mapPartitionsWithIndex(
                (index, own) ->
                    List.of(new Tuple2<>(index / FAN_IN, new Tuple2<>(index, own.next())))
                        .iterator(),
                false))
        .groupByKey((results.getNumPartitions() + FAN_IN - 1) / FAN_IN)
        .values()
        .map(
            group ->
                StreamSupport.stream(group.spliterator(), false)
                    .sorted(Comparator.comparing(Tuple2::_1))
                    .map(Tuple2::_2)
                    .reduce(merge)
                    .orElseThrow());
  }
}
