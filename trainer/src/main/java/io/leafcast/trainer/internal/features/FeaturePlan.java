package io.leafcast.trainer.internal.features;

import io.leafcast.model.internal.CompiledModel;
import io.leafcast.model.internal.Features;
import io.leafcast.model.internal.Forest;
import io.leafcast.model.internal.LinearLayer;
import io.leafcast.model.internal.ModelDefinition;
import io.leafcast.model.internal.Provenance;
import io.leafcast.model.internal.RowScorer;
import io.leafcast.model.internal.Transform;
import io.leafcast.model.internal.UnusedTransforms;
import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;

/**
 * The transforms fitted to the training rows, and which slots each half of the model reads.
 *
 * @param absent each column's slot in a row that does not have it
 * @param treeSlots the slot behind each of the booster's features
 * @param sparse whether most of the trees' inputs are missing in most rows
 * @param outOfFold for each part of the rows that were fitted on, the transforms with tables that
 *     did not see its labels; empty where no table is made of labels
 */
public record FeaturePlan(
    Features features,
    double[] absent,
    int[] treeSlots,
    boolean sparse,
    List<LinearInput> linear,
    List<List<Transform>> outOfFold)
    implements Serializable {
  public SlotBuffer newBuffer() {
    return new SlotBuffer(absent, features.slotCount());
  }

  /** All slots of a row that was fitted on, or else as a served model has them. */
  public double[] slots(Example row, boolean fittedOn, SlotBuffer buffer) {
    return buffer.derived(
        row,
        fittedOn && !outOfFold.isEmpty()
            ? outOfFold.get(TargetStatistics.part(row))
            : features.transforms());
  }

  /** A model with no label and no provenance, to score with. */
  public ModelDefinition model(Forest forest, LinearLayer layer) {
    return UnusedTransforms.remove(
        new ModelDefinition(features, forest, layer, null, 0.5, Provenance.UNKNOWN));
  }

  /** Scores examples just as the served model would. */
  public void score(ModelDefinition model, List<Example> rows, Scored each) {
    RowScorer scorer = new CompiledModel(model).newScorer();
    var buffer = new SlotBuffer(absent, model.features().slotCount());
    for (Example row : rows) {
      double[] slots = buffer.derived(row, model.features().transforms());
      int[] columns = row.columns();
      if (columns == null) {
        scorer.score(slots);
      } else {
        scorer.score(slots, columns, columns.length);
      }
      each.accept(row, slots, scorer);
    }
  }

  /** Hears of each scored row. */
  public interface Scored {
    void accept(Example row, double[] slots, RowScorer scorer);
  }

  Features plus(List<Transform> more) {
    return new Features(
        features.columns(),
        features.absentIsZero(),
        Stream.concat(features.transforms().stream(), more.stream()).toList());
  }
}
