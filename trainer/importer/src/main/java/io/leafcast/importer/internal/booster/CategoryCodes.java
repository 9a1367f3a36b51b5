package io.leafcast.importer.internal.booster;

import io.leafcast.model.internal.definition.Thresholds;
import java.util.stream.DoubleStream;

/** How a library converts a numeric feature value to a category code. */
public enum CategoryCodes {
  /** Spark accepts only exact whole numbers. */
  EXACT,
  /** LightGBM truncates toward zero. */
  TRUNCATED,
  /** XGBoost rounds to a float, and then down to a whole number. */
  OF_FLOAT;

  static final int NONE = -1;

  /** The code, or {@link #NONE}. */
  int of(double number) {
    return switch (this) {
      case EXACT -> number >= 0 && number == (int) number ? (int) number : NONE;
      case TRUNCATED -> number > -1 ? (int) number : NONE;
      case OF_FLOAT -> (float) number >= 0 ? (int) (float) number : NONE;
    };
  }

  /** The largest number that is too small for the code, and the largest that has it. */
  DoubleStream edges(int code) {
    return switch (this) {
      case EXACT -> DoubleStream.of(Math.nextDown((double) code), code);
      case TRUNCATED ->
          DoubleStream.of(code == 0 ? -1 : Math.nextDown((double) code), Math.nextDown(code + 1.0));
      case OF_FLOAT ->
          DoubleStream.of(
              Thresholds.fromFloatLessThan((float) code), Thresholds.fromFloatLessThan(code + 1f));
    };
  }
}
