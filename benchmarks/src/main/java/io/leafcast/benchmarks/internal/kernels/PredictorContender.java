package io.leafcast.benchmarks.internal.kernels;

import static java.nio.charset.StandardCharsets.UTF_8;

import biz.k11i.xgboost.Predictor;
import biz.k11i.xgboost.util.FVec;
import io.leafcast.benchmarks.internal.harness.BenchmarkRows;
import io.leafcast.benchmarks.internal.kernels.SourceTrees.Node;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** xgboost-predictor's leaves. It reads only XGBoost's old binary format, which is written here. */
final class PredictorContender implements Contender {
  private static final int LEARNER_BYTES = 136;
  private static final int BOOSTER_BYTES = 160;
  private static final int TREE_BYTES = 148;
  private static final int NODE_BYTES = 20;
  private static final int STATISTICS_BYTES = 16;

  private final SourceTrees source;
  private final Predictor predictor;
  private final FVec[] vectors;

  PredictorContender(SourceTrees source, BenchmarkRows rows) throws IOException {
    this.source = source;
    predictor = load(source, rows.width());
    vectors =
        Stream.of(rows.cells())
            .map(row -> FVec.Transformer.fromArray(row, false))
            .toArray(FVec[]::new);
  }

  static Predictor load(SourceTrees source, int width) throws IOException {
    int size =
        source.trees().stream()
            .mapToInt(
                tree -> TREE_BYTES + Integer.BYTES + tree.size() * (NODE_BYTES + STATISTICS_BYTES))
            .sum();
    ByteBuffer file = ByteBuffer.allocate(size + 1000).order(ByteOrder.LITTLE_ENDIAN);
    head(file, LEARNER_BYTES, Float.floatToIntBits((float) source.baseMargin()), width);
    Stream.of("binary:logistic", "gbtree")
        .forEach(name -> file.putLong(name.length()).put(name.getBytes(UTF_8)));
    head(file, BOOSTER_BYTES, source.trees().size(), 1, width, 0, 0, 0, 1);
    for (List<Node> tree : source.trees()) {
      head(file, TREE_BYTES, 1, tree.size(), 0, 0, width);
      tree.forEach(
          node ->
              file.putInt(0)
                  .putInt(node.left())
                  .putInt(node.right())
                  .putInt(node.feature() | (node.missingLeft() ? Integer.MIN_VALUE : 0))
                  .putFloat(node.number()));
      head(file, tree.size() * STATISTICS_BYTES);
    }
    return new Predictor(new ByteArrayInputStream(file.array()));
  }

  @Override
  public int[][] run() {
    return Stream.of(vectors).map(predictor::predictLeaf).toArray(int[][]::new);
  }

  @Override
  public double[] probabilities() {
    return Stream.of(run()).mapToDouble(row -> source.probability(tree -> row[tree])).toArray();
  }

  /** Writes the numbers, padded with zeros to the given size. */
  private static void head(ByteBuffer file, int bytes, int... numbers) {
    int end = file.position() + bytes;
    IntStream.of(numbers).forEach(file::putInt);
    file.position(end);
  }
}
