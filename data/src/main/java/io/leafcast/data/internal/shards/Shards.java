package io.leafcast.data.internal.shards;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Data that is divided into parts: one part in this JVM, or many on Spark's executors. The parts
 * are never moved; only the results of {@link #reduce} are sent to the caller.
 */
public interface Shards<T> {
  /** Work on one part. It may run in another JVM, and more than once. */
  interface Step<T, R> extends Function<T, R>, Serializable {}

  /** Joins the results of two neighbouring parts. It may change and return the first. */
  interface Merge<R> extends BinaryOperator<R>, Serializable {}

  /** Applies the step to each part, and may do so again in each pass. */
  <U> Shards<U> map(Step<T, U> step);

  /** Keeps the parts from the next pass on, until they are released. */
  default Shards<T> cached() {
    return this;
  }

  /**
   * Applies the step to each part and merges the results in the parts' order, so that
   * floating-point sums are reproducible.
   */
  <R> R reduce(Step<T, R> step, Merge<R> merge);

  /** Frees the cached parts, once no more passes will follow. */
  default void release() {}

  /** Adds up arrays of one length. */
  default double[] sum(Step<T, double[]> step) {
    return reduce(step, Shards::add);
  }

  static double[] add(double[] sum, double[] more) {
    Arrays.setAll(sum, i -> sum[i] + more[i]);
    return sum;
  }

  static <K> Map<K, double[]> addByKey(Map<K, double[]> sums, Map<K, double[]> more) {
    more.forEach((key, own) -> sums.merge(key, own, Shards::add));
    return sums;
  }

  static double[] joined(double[] first, double[] later) {
    double[] both = Arrays.copyOf(first, first.length + later.length);
    System.arraycopy(later, 0, both, first.length, later.length);
    return both;
  }

  static <T> List<T> joined(List<T> first, List<T> later) {
    return Stream.concat(first.stream(), later.stream()).toList();
  }

  /** Merges two lists of one length, by adding each item of the later to that of the first. */
  static <T> List<T> inPairs(List<T> first, List<T> later, BiConsumer<T, T> add) {
    IntStream.range(0, first.size()).forEach(i -> add.accept(first.get(i), later.get(i)));
    return first;
  }

  static <T> Shards<T> of(T whole) {
    return new Shards<>() {
      @Override
      public <U> Shards<U> map(Step<T, U> step) {
        return of(step.apply(whole));
      }

      @Override
      public <R> R reduce(Step<T, R> step, Merge<R> merge) {
        return step.apply(whole);
      }
    };
  }
}
