package io.leafcast.trainer.internal.linear;

import io.leafcast.model.internal.Column;
import io.leafcast.model.internal.Features;
import io.leafcast.model.internal.Term;
import io.leafcast.trainer.internal.features.Examples;
import io.leafcast.trainer.internal.features.FeaturePlan;
import io.leafcast.trainer.internal.features.FeaturePlan.ScaledNumber;
import io.leafcast.trainer.internal.solver.Block;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The columns as the linear layer sees them: first every standardised number, then whether each
 * number that can be missing is, then every category with a last indicator for missing.
 */
public final class ColumnBlocks {
  final Examples rows;
  final Features features;

  private final List<ScaledNumber> numbers;
  private final List<Block> blocks = new ArrayList<>();
  private final BitSet sometimesMissing = new BitSet();
  private final int[] categories;

  public ColumnBlocks(Examples rows, FeaturePlan plan) {
    this.rows = rows;
    features = plan.features();
    numbers = plan.numbers();
    List<Column> columns = features.columns();
    categories =
        IntStream.range(0, columns.size()).filter(i -> columns.get(i).cardinality() > 0).toArray();
    addNumbers();
    for (int column : categories) {
      int missing = columns.get(column).cardinality();
      var block = Block.OneHot.of(missing + 1, rows.size());
      for (int row = 0; row < rows.size(); row++) {
        double code = rows.value(row, column);
        block.set(row, Double.isNaN(code) ? missing : (int) code);
      }
      blocks.add(block);
    }
  }

  private void addNumbers() {
    var values = new float[numbers.size()][rows.size()];
    var missing = new byte[numbers.size()][rows.size()];
    var slots = new double[features.slotCount()];
    for (int row = 0; row < rows.size(); row++) {
      rows.slots(row, features, slots);
      for (int i = 0; i < values.length; i++) {
        double value = slots[numbers.get(i).slot()];
        values[i][row] = (float) numbers.get(i).standardize(value);
        if (Double.isNaN(value)) {
          missing[i][row] = 1;
          sometimesMissing.set(i);
        }
      }
    }
    Arrays.stream(values).forEach(number -> blocks.add(new Block.Dense(number)));
    sometimesMissing.stream().forEach(i -> blocks.add(new Block.Narrow(2, missing[i])));
  }

  List<Block> blocks() {
    return blocks;
  }

  /** The count of coefficients. */
  int width() {
    return blocks.stream().mapToInt(Block::width).sum();
  }

  /** The count of coefficients that belong to numbers, which come first. */
  int numberWidth() {
    return numbers.size() + 2 * sometimesMissing.cardinality();
  }

  /**
   * Adds the terms that the coefficients mean on unscaled slots, and returns what the bias gains.
   */
  double addTerms(double[] coefficients, List<Term> terms) {
    double bias = 0;
    int next = numbers.size();
    for (int i = 0; i < numbers.size(); i++) {
      ScaledNumber number = numbers.get(i);
      double weight = coefficients[i] / number.deviation();
      double ifPresent = sometimesMissing.get(i) ? coefficients[next++] : 0;
      double ifMissing = sometimesMissing.get(i) ? coefficients[next++] : 0;
      double shift = ifPresent - weight * number.mean();
      terms.add(
          new Term.OnNumber(number.slot(), weight, number.min(), number.max(), ifMissing - shift));
      bias += shift;
    }
    for (int column : categories) {
      int end = next + features.columns().get(column).cardinality();
      terms.add(
          new Term.OnCategory(
              column, Arrays.copyOfRange(coefficients, next, end), coefficients[end]));
      next = end + 1;
    }
    return bias;
  }
}
