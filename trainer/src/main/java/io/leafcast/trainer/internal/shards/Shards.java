package io.leafcast.trainer.internal.shards;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.BinaryOperator;
import java.util.function.Function;

/**
 * Data in parts that stay where they are. Only what a step returns from {@link #reduce} travels.
 */
public interface Shards<T> {
  /** Work on one part. It may run in another JVM, and more than once. */
  interface Step<T, R> extends Function<T, R>, Serializable {}

  /** Joins the results of two neighbouring parts. It may change and return the first. */
  interface Merge<R> extends BinaryOperator<R>, Serializable {}

  /** New parts, which are kept for many passes. */
  <U> Shards<U> map(Step<T, U> step);

  /** Merges in the order of the parts, so that sums always have the same bits. */
  <R> R reduce(Step<T, R> step, Merge<R> merge);

  /** Says that no more passes will follow. */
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
