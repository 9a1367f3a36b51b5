package io.leafcast.trainer.internal.review;

import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.report.internal.inspection.Importances;
import io.leafcast.trainer.internal.dataset.Dataset;
import io.leafcast.trainer.internal.dataset.SplitSettings;
import io.leafcast.trainer.internal.examples.Examples;
import io.leafcast.trainer.internal.examples.Fold;
import io.leafcast.trainer.internal.features.FeaturePlan;
import io.leafcast.trainer.internal.inference.ColumnInference;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Says what in the columns and rows of a training run deserves a second look. */
public final class DataWarnings {
  /** The share of the trees' gain from which a model leans on a column. */
  private static final double IMPORTANT = 0.05;

  private static final double LEAST_EFFECTIVE_SHARE = 0.1;

  private DataWarnings() {}

  public static List<String> of(
      ModelDefinition model, Dataset data, FeaturePlan plan, Settings settings) {
    var warnings = new ArrayList<String>();
    for (String name : Leaks.find(model, data.training(), settings, plan)) {
      warnings.add(
          "column %1$s nearly decides the label by itself; if it is known only after the outcome, that is a leak, so pass --ignore %1$s"
              .formatted(name));
    }
    data.leftOut()
        .forEach(
            (name, reason) ->
                warnings.add(
                    "column %1$s %2$s, and is left out; --keep %1$s keeps it"
                        .formatted(name, reason)));
    double[] importances = Importances.of(model);
    for (int index = 0; index < importances.length; index++) {
      if (importances[index] >= IMPORTANT
          && model.features().columns().get(index) instanceof Column.Numeric column
          && model.features().ownFields().contains(column)
          && ColumnInference.isNamedLikeAnId(column.name())
          && !settings.all(ColumnSettings.KEEP).contains(column.name())) {
        warnings.add(
            "column %1$s is named like an id, and the model leans on it as a number; if it names things that come again, pass --categorical %1$s, and otherwise pass --ignore %1$s"
                .formatted(column.name()));
      }
    }
    duplicates(data).ifPresent(warnings::add);
    Repeats.oversampling(
            data.features(), data.training(), settings.get(SplitSettings.NEGATIVE_RATE))
        .ifPresent(warnings::add);
    if (settings.has(ColumnSettings.GROUP)
        && data.timeline() != null
        && data.test().rows() > 0
        && !settings.has(SplitSettings.TEST)) {
      Repeats.returningGroups(data.training(), data.test()).ifPresent(warnings::add);
    }
    if (settings.has(ColumnSettings.WEIGHT)) {
      unevenWeights(data.training()).ifPresent(warnings::add);
    }
    return warnings;
  }

  /** Test rows from another file may be clean while the tuning rows are not. */
  private static Optional<String> duplicates(Dataset data) {
    Optional<String> inTest =
        data.test().rows() == 0
            ? Optional.empty()
            : Repeats.duplicates(data.features(), data.training(), data.test(), "test");
    if (inTest.isPresent() || data.folds().isEmpty()) {
      return inTest;
    }
    Fold fold = data.folds().get(0);
    return Repeats.duplicates(data.features(), fold.fit(), fold.validation(), "validation");
  }

  /** Counts each label's rows by Kish's formula, so that weights by class give no warning. */
  private static Optional<String> unevenWeights(Examples training) {
    double[] squares =
        training
            .shards()
            .sum(
                rows -> {
                  var sums = new double[2];
                  rows.forEach(row -> sums[row.label()] += row.weight() * row.weight());
                  return sums;
                });
    double negatives = Math.pow(training.weight() - training.positiveWeight(), 2) / squares[0];
    double positives = Math.pow(training.positiveWeight(), 2) / squares[1];
    boolean isUneven =
        negatives < LEAST_EFFECTIVE_SHARE * (double) (training.rows() - training.positives())
            || positives < LEAST_EFFECTIVE_SHARE * (double) training.positives();
    return isUneven
        ? Optional.of(
            String.format(
                Locale.ROOT,
                "the weights are so uneven that the %,d training rows tell only as much as %,.0f"
                    + " positives and %,.0f negatives of equal weight; unless they count repeated"
                    + " rows, cap them or leave out --weight",
                training.rows(),
                positives,
                negatives))
        : Optional.empty();
  }
}
