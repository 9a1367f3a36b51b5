package io.leafcast.report.internal.inspection;

import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Tree;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** How much each column matters to the trees. */
public final class Importances {
  private Importances() {}

  /**
   * Returns each column's share of the total split gain, or its share of the splits if gains are
   * not known.
   */
  public static double[] of(ModelDefinition model) {
    int[][] sources = model.features().sources();
    var gains = new double[model.features().columns().size()];
    var splits = new double[gains.length];
    for (Tree tree : model.forest().trees()) {
      for (int node : tree.splits().toArray()) {
        int[] columns = sources[tree.slot(node)];
        for (int column : columns) {
          gains[column] += Math.max(0, tree.gain(node)) / columns.length;
          splits[column] += 1.0 / columns.length;
        }
      }
    }
    double[] amounts = Arrays.stream(gains).sum() > 0 ? gains : splits;
    double total = Arrays.stream(amounts).sum();
    return Arrays.stream(amounts).map(amount -> amount == 0 ? 0 : amount / total).toArray();
  }

  /** The columns' indices, the most important first. */
  public static int[] ranked(double[] importances, int most) {
    return IntStream.range(0, importances.length)
        .boxed()
        .sorted(Comparator.comparingDouble(column -> -importances[column]))
        .limit(most)
        .mapToInt(column -> column)
        .toArray();
  }

  /** The indices of the columns that are not derived from others, the most important first. */
  public static IntStream rankedFields(ModelDefinition model) {
    List<Column> columns = model.features().columns();
    return IntStream.of(ranked(of(model), columns.size()))
        .filter(index -> !(columns.get(index) instanceof Column.Derived));
  }
}
