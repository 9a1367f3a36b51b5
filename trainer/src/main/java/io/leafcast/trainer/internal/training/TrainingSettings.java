package io.leafcast.trainer.internal.training;

import io.leafcast.trainer.internal.cluster.SparkSettings;
import io.leafcast.trainer.internal.data.ReadSettings;
import io.leafcast.trainer.internal.features.ColumnSettings;
import io.leafcast.trainer.internal.features.FeatureSettings;
import io.leafcast.trainer.internal.features.SplitSettings;
import io.leafcast.trainer.internal.imports.ImportSettings;
import io.leafcast.trainer.internal.linear.LinearSettings;
import io.leafcast.trainer.internal.settings.SettingGroup;
import io.leafcast.trainer.internal.trees.TreeSettings;
import java.util.List;

/** Every setting of a training run. */
public final class TrainingSettings {
  public static final List<SettingGroup> GROUPS =
      List.of(
          ColumnSettings.ALL,
          SplitSettings.ALL,
          FeatureSettings.ALL,
          TreeSettings.ALL,
          LinearSettings.ALL,
          ImportSettings.FOR_TRAINING,
          SparkSettings.FOR_TRAINING,
          ReadSettings.GROUP);

  private TrainingSettings() {}
}
