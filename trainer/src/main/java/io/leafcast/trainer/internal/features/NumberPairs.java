package io.leafcast.trainer.internal.features;

import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.Transform;
import io.leafcast.report.internal.inspection.Importances;
import io.leafcast.trainer.internal.examples.Examples;
import io.leafcast.trainer.internal.examples.NumberSummary;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Derives features from pairs of the numbers that matter most. A tree splits on one number at a
 * time, so it needs many splits for a boundary such as "the amount is over three times the usual
 * one", and only one once it is given their ratio.
 */
public final class NumberPairs {
  private static final int MOST_NUMBERS = 5;
  private static final int ROWS = 20_000;
  private static final MathContext TWO_DIGITS = new MathContext(2);

  private NumberPairs() {}

  /**
   * Returns the sum, the difference and the ratio of each pair. In the first two, the numbers are
   * scaled to the same deviation.
   */
  public static List<Transform> of(FeaturePlan plan, Forest forest, Examples rows) {
    double[] importances = Importances.of(plan.model(forest));
    int[] columns =
        IntStream.of(Importances.ranked(importances, importances.length))
            .filter(column -> importances[column] > 0 && isPlainNumber(plan, column))
            .limit(MOST_NUMBERS)
            .toArray();
    List<NumberSummary> summaries = NumberSummary.of(rows.atMost(ROWS), plan.absent(), columns);
    var pairs = new ArrayList<Transform>();
    for (int left = 0; left < columns.length; left++) {
      for (int right = left + 1; right < columns.length; right++) {
        double scale = summaries.get(left).deviation() / summaries.get(right).deviation();
        if (scale > 0 && Double.isFinite(scale)) {
          double factor = new BigDecimal(scale, TWO_DIGITS).doubleValue();
          pairs.add(new Transform.Difference(columns[left], columns[right], factor));
          pairs.add(new Transform.Difference(columns[left], columns[right], -factor));
          pairs.add(new Transform.Ratio(columns[left], columns[right]));
        }
      }
    }
    return pairs;
  }

  /** A number that the user scaled or put into buckets reaches the trees only in that form. */
  private static boolean isPlainNumber(FeaturePlan plan, int column) {
    return plan.features().columns().get(column) instanceof Column.Numeric
        && IntStream.of(plan.treeSlots()).anyMatch(slot -> slot == column);
  }
}
