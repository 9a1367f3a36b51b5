package io.leafcast.trainer.internal.shards;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.BinaryOperator;
import java.util.function.Function;

/**
 * Data that is divided into parts: one part in this JVM, or many on Spark's executors. The parts
 * are never moved; only the results of {@link #reduce} are sent to the caller.
 */
public interface Shards<T> {
  /** Work on one part. It may run in another JVM, and more than once. */
  interface Step<T, R> extends Function<T, R>, Serializable {}

  /** Joins the results of two neighbouring parts. It may change and return the first. */
  interface Merge<R> extends BinaryOperator<R>, Serializable {}

  /** Applies the step to each part, and caches the results for repeated passes. */
  <U> Shards<U> map(Step<T, U> step);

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
