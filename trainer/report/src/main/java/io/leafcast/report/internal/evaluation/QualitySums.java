package io.leafcast.report.internal.evaluation;

import io.leafcast.data.internal.binding.LabelledRows;
import io.leafcast.data.internal.binding.ScoredRows;
import io.leafcast.data.internal.binding.ScoredTable;
import io.leafcast.data.internal.table.ParallelRows;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableRow;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.model.internal.kernel.RowScorer;
import io.leafcast.model.internal.math.Logistic;
import io.leafcast.model.internal.quality.QualityAccumulator;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * What one pass over labelled rows adds up, using every core.
 *
 * @param lossAfterEachTree the summed loss of the first 1, 2, 3… trees alone
 * @param times of the rows that have one
 */
record QualitySums(
    QualityAccumulator trees,
    QualityAccumulator combined,
    double[] lossAfterEachTree,
    TrainingOverlap overlap,
    DoubleStream.Builder times) {
  private record Outcome(
      double treeMargin,
      double margin,
      boolean isPositive,
      double weight,
      long hash,
      double loss,
      double time) {}

  /** The accumulators take the rows one by one, so their sums do not depend on the batches. */
  private record Batch(List<Outcome> rows, double[] lossAfterEachTree) {}

  static QualitySums of(
      Table table, ScoredTable scored, ModelDefinition model, Label label, SideColumns side) {
    Forest forest = model.forest();
    int count = forest.trees().size();
    double[] leafValues = forest.leafValues();
    var sums =
        new QualitySums(
            new QualityAccumulator(),
            new QualityAccumulator(),
            new double[count],
            new TrainingOverlap(model),
            DoubleStream.builder());
    new ParallelRows<Batch>(
            () -> new Batch(new ArrayList<>(), new double[count]),
            () -> {
              ScoredRows<TableRow> rows = LabelledRows.scored(scored, label);
              SideColumns.Reader reader = side.reader();
              return (batch, into) -> {
                rows.start(batch.rows());
                while (rows.next()) {
                  sums.measure(rows, reader, forest.baseMargin(), leafValues, into);
                }
              };
            },
            0)
        .run(table, sums::add);
    return sums;
  }

  private void measure(
      ScoredRows<TableRow> rows,
      SideColumns.Reader side,
      double baseMargin,
      double[] leafValues,
      Batch into) {
    FeatureRow row = rows.row();
    RowScorer scorer = rows.scored();
    boolean positive = row.label() == 1;
    int[] oneHot = scorer.oneHot();
    double margin = baseMargin;
    for (int tree = 0; tree < oneHot.length; tree++) {
      margin += leafValues[oneHot[tree]];
      into.lossAfterEachTree()[tree] += row.weight() * Logistic.loss(margin, positive);
    }
    into.rows()
        .add(
            new Outcome(
                margin,
                scorer.margin(),
                positive,
                row.weight(),
                overlap.hash(row),
                side.loss(rows.kept(), positive),
                side.time(rows.kept())));
  }

  private boolean add(Batch batch) {
    for (Outcome row : batch.rows()) {
      overlap.add(row.hash());
      trees.add(row.treeMargin(), row.isPositive(), row.weight());
      combined.add(row.margin(), row.isPositive(), row.weight(), row.loss());
      if (!Double.isNaN(row.time())) {
        times.add(row.time());
      }
    }
    for (int tree = 0; tree < lossAfterEachTree.length; tree++) {
      lossAfterEachTree[tree] += batch.lossAfterEachTree()[tree];
    }
    return true;
  }
}
