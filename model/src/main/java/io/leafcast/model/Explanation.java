package io.leafcast.model;

import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.model.internal.kernel.CompiledModel;
import io.leafcast.model.internal.kernel.RowScorer;
import io.leafcast.model.internal.messages.JavaTerms;
import io.leafcast.model.internal.reasons.Attribution;
import java.util.List;

/** A prediction, with the columns that moved it most. */
public final class Explanation {
  private final Prediction prediction;
  private final List<Reason> reasons;
  private final double base;

  Explanation(CompiledModel model, FeatureRow row, RowScorer scored, int count) {
    JavaTerms.run(() -> Attribution.checkCount(count));
    prediction = new Prediction(row, scored);
    base = model.attribution().base();
    reasons =
        model.attribution().largest(row, scored.leaves(), count).stream()
            .map(reason -> new Reason(reason.column(), reason.contribution(), reason.value()))
            .toList();
  }

  /** Returns the prediction that is explained. */
  public Prediction prediction() {
    return prediction;
  }

  /** Returns the columns that moved the margin furthest in either direction, the furthest first. */
  public List<Reason> reasons() {
    return reasons;
  }

  /**
   * Returns the margin of an average row. It and the contributions of all columns sum to the
   * margin.
   */
  public double base() {
    return base;
  }

  @Override
  public String toString() {
    return "Explanation[probability=" + prediction.probability() + ", reasons=" + reasons + "]";
  }
}
