package io.leafcast.model.internal.definition;

import io.leafcast.model.internal.expression.Formula;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.schemas.internal.bytes.MalformedException;
import java.io.Serializable;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * All that a model file holds. Making one checks that the parts fit each other, and throws {@link
 * MalformedException} where they do not.
 *
 * @param threshold a probability above it is a positive prediction
 */
public record ModelDefinition(
    Features features,
    Forest forest,
    LinearLayer linear,
    @Nullable Label label,
    double threshold,
    Provenance provenance)
    implements Serializable {
  public ModelDefinition {
    SlotTypes slots = features.slots();
    forest.trees().forEach(tree -> tree.validate(slots));
    linear.terms().forEach(term -> term.validate(slots));
    ModelChecks.require(
        linear.leafWeights().length == forest.leafCount(),
        "it has " + linear.leafWeights().length + " weights for " + forest.leafCount() + " leaves");
    ModelChecks.require(threshold >= 0 && threshold <= 1, "its threshold is not between 0 and 1");
  }

  /** Returns a model that only reads rows, and gives each the same score. */
  public static ModelDefinition withoutTrees(
      Features features, @Nullable Label label, Provenance provenance) {
    var none = new Forest(0, List.of());
    return new ModelDefinition(features, none, LinearLayer.of(none), label, 0.5, provenance);
  }

  /** Returns a copy that reads its rows in another way, into the same slots. */
  public ModelDefinition with(Features others) {
    return new ModelDefinition(others, forest, linear, label, threshold, provenance);
  }

  /** All the history features that its training declared, or null if it uses none. */
  public @Nullable HistoryDefinition historyFamily() {
    return features.history() == null || provenance.historyFamily() == null
        ? features.history()
        : provenance.historyFamily();
  }

  /** The same model, which computes some of its columns itself. */
  public ModelDefinition withFormulas(List<Formula> formulas) {
    Features next = features.withFormulas(formulas);
    int columns = features.columns().size();
    IntUnaryOperator place = slot -> slot < columns ? slot : slot + next.columns().size() - columns;
    return new ModelDefinition(
        next,
        new Forest(
            forest.baseMargin(),
            forest.trees().stream().map(tree -> tree.moved(place, 1)).toList()),
        new LinearLayer(
            linear.bias(),
            linear.leafWeights(),
            linear.terms().stream().map(term -> term.on(place.applyAsInt(term.slot()))).toList(),
            linear.termMeans()),
        label,
        threshold,
        provenance);
  }

  public ModelDefinition with(double otherThreshold, Provenance other) {
    return new ModelDefinition(features, forest, linear, label, otherThreshold, other);
  }
}
