package io.leafcast.trainer.internal.review;

import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.report.internal.inspection.Importances;
import io.leafcast.trainer.internal.dataset.Dataset;
import io.leafcast.trainer.internal.dataset.Fold;
import io.leafcast.trainer.internal.features.FeaturePlan;
import io.leafcast.trainer.internal.inference.ColumnInference;
import java.util.ArrayList;
import java.util.List;

/** Says what in the columns and rows of a training run deserves a second look. */
public final class DataWarnings {
  /** The share of the trees' gain from which a model leans on a column. */
  private static final double IMPORTANT = 0.05;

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
    if (data.test().rows() > 0) {
      Duplicates.warning(data.training(), data.test(), "test").ifPresent(warnings::add);
    } else if (!data.folds().isEmpty()) {
      Fold fold = data.folds().get(0);
      Duplicates.warning(fold.fit(), fold.validation(), "validation").ifPresent(warnings::add);
    }
    return warnings;
  }
}
