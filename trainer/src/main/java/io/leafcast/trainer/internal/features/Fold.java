package io.leafcast.trainer.internal.features;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * All training rows in one order: first those to fit on while tuning, then the validation rows.
 *
 * @param fitRows where the validation rows begin
 */
public record Fold(Examples rows, int fitRows) {
  private static final int PARTS = 5;

  /** A fifth of fewer rows is too noisy a judge, and five fits of them cost little. */
  private static final int ROWS_FOR_ONE_FOLD = 5_000;

  /**
   * Deals the rows into five random parts, each with its share of both labels. Each part validates
   * in turn where the rows are few, and otherwise only the first.
   */
  static List<Fold> of(Examples rows, long seed) {
    List<Integer> order =
        IntStream.range(0, rows.size()).boxed().collect(Collectors.toCollection(ArrayList::new));
    Collections.shuffle(order, new Random(seed));
    order.sort(Comparator.comparing(row -> !rows.isPositive(row)));
    var folds = new ArrayList<Fold>();
    for (int part = 0; part < (rows.size() < ROWS_FOR_ONE_FOLD ? PARTS : 1); part++) {
      var validation = new BitSet();
      for (int place = part; place < order.size(); place += PARTS) {
        validation.set(order.get(place));
      }
      folds.add(new Fold(rows.endingWith(validation), rows.size() - validation.cardinality()));
    }
    return folds;
  }

  public int validationRows() {
    return rows.size() - fitRows;
  }
}
