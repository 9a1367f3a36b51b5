package io.leafcast.model.internal.definition;

import io.leafcast.model.internal.history.HistoryDefinition;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Removes the transforms that nothing reads, so that no row pays for them. Scores do not change.
 */
public final class UnusedTransforms {
  private UnusedTransforms() {}

  public static ModelDefinition remove(ModelDefinition model) {
    return remove(model, new int[0]);
  }

  /** Also removes the history features that nothing reads, which stay declared as its family. */
  public static ModelDefinition removeWithHistory(ModelDefinition model) {
    return remove(model, model.features().historyColumns());
  }

  /** No derived column reads a removable one, or one that comes after it. */
  private static ModelDefinition remove(ModelDefinition model, int[] removable) {
    Features features = model.features();
    int columns = features.columns().size();
    BitSet used = usedSlots(model);
    var dropped = new BitSet();
    IntStream.of(removable)
        .filter(column -> !used.get(column))
        .limit(columns - 1L)
        .forEach(dropped::set);
    var place = new int[features.slotCount()];
    var keptColumns = new ArrayList<Column>();
    for (int column = dropped.nextClearBit(0);
        column < columns;
        column = dropped.nextClearBit(column + 1)) {
      place[column] = keptColumns.size();
      keptColumns.add(features.columns().get(column));
    }
    var kept = new ArrayList<Transform>();
    for (int slot = used.nextSetBit(columns); slot >= 0; slot = used.nextSetBit(slot + 1)) {
      place[slot] = keptColumns.size() + kept.size();
      kept.add(features.transforms().get(slot - columns).moved(input -> place[input]));
    }
    HistoryDefinition history =
        features.history() == null
            ? null
            : features
                .history()
                .only(
                    feature ->
                        keptColumns.stream().map(Column::name).anyMatch(feature.name()::equals));
    List<Tree> trees =
        model.forest().trees().stream().map(tree -> tree.moved(slot -> place[slot], 1)).toList();
    LinearLayer linear = model.linear();
    List<Term> terms = linear.terms().stream().map(term -> term.on(place[term.slot()])).toList();
    return new ModelDefinition(
        new Features(
            keptColumns,
            features.absentIsZero(),
            kept,
            features.rules(),
            history,
            features.formulas(),
            features.operandsOnly()),
        new Forest(model.forest().baseMargin(), trees),
        new LinearLayer(linear.bias(), linear.leafWeights(), terms, linear.termMeans()),
        model.label(),
        model.threshold(),
        dropped.isEmpty()
            ? model.provenance()
            : model.provenance().withHistoryFamily(features.history()));
  }

  /** The slots that a tree or a linear term reads, itself or through a transform. */
  public static BitSet usedSlots(ModelDefinition model) {
    var used = new BitSet();
    for (Tree tree : model.forest().trees()) {
      IntStream.range(0, tree.size())
          .filter(node -> !tree.isLeaf(node))
          .map(tree::slot)
          .forEach(used::set);
    }
    model.linear().terms().forEach(term -> used.set(term.slot()));
    int columns = model.features().columns().size();
    for (int slot = used.length() - 1; slot >= columns; slot = used.previousSetBit(slot - 1)) {
      IntStream.of(model.features().transforms().get(slot - columns).inputs()).forEach(used::set);
    }
    for (int column = 0; column < columns; column++) {
      String name = model.features().columns().get(column).name();
      if (model.features().formulas().stream().anyMatch(formula -> formula.reads(name))) {
        used.set(column);
      }
    }
    return used;
  }
}
