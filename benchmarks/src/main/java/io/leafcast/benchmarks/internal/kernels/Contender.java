package io.leafcast.benchmarks.internal.kernels;

import io.leafcast.benchmarks.internal.harness.BenchmarkRows;
import java.nio.file.Path;
import java.util.List;

/**
 * One way to score the rows, on one thread. All preparation is done beforehand, so that only
 * scoring is timed.
 */
public interface Contender {
  List<String> NAMES =
      List.of("row", "block", "predictLeaf", "inplace", "lightGbm", "spark", "predictor", "onnx");

  /** Scores all rows, and returns something that depends on every result. */
  Object run() throws Exception;

  /** The probability that its results give each row, to check that all contenders agree. */
  double[] probabilities() throws Exception;

  /**
   * Creates a contender by name. {@code model} is XGBoost's JSON, whose trees are converted to each
   * library's own format.
   */
  static Contender named(String name, Path model, BenchmarkRows rows) throws Exception {
    return switch (name) {
      case "row", "block" ->
          new LeafcastContender(
              BenchmarkRows.imported(model).compiled(), rows, name.equals("block"));
      case "predictLeaf", "inplace" ->
          new XgboostContender(model, rows, name.equals("predictLeaf"));
      case "lightGbm" -> new LightGbmContender(SourceTrees.read(model), rows);
      case "spark" -> new SparkContender(SourceTrees.read(model), rows);
      case "predictor" -> new PredictorContender(SourceTrees.read(model), rows);
      default -> new OnnxContender(SourceTrees.read(model), rows);
    };
  }
}
