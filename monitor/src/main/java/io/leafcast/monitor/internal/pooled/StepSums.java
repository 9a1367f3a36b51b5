package io.leafcast.monitor.internal.pooled;

import java.util.stream.IntStream;

/**
 * Sums by a whole number, such as a step of the margin, in an array that spans those it has seen.
 */
final class StepSums {
  /** Steps beyond this are taken for the last, so that a foreign record cannot fill the heap. */
  private static final int WIDEST = 1024;

  private double[] sums = {};
  private int first;

  void add(int anyStep, double value) {
    int step = Math.max(-WIDEST, Math.min(WIDEST, anyStep));
    first = sums.length == 0 ? step : first;
    if (step < first || step >= end()) {
      int from = Math.min(first, step - 8);
      var wider = new double[Math.max(end(), step + 8) - from];
      System.arraycopy(sums, 0, wider, first - from, sums.length);
      sums = wider;
      first = from;
    }
    sums[step - first] += value;
  }

  void addAll(StepSums other) {
    other.steps().forEach(step -> add(step, other.get(step)));
  }

  double get(int step) {
    return step < first || step >= end() ? 0 : sums[step - first];
  }

  /** The steps whose sum is not 0, in rising order. */
  IntStream steps() {
    return IntStream.range(first, end()).filter(step -> sums[step - first] != 0);
  }

  private int end() {
    return first + sums.length;
  }
}
