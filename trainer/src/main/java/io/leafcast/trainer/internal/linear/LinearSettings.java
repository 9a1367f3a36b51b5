package io.leafcast.trainer.internal.linear;

import io.leafcast.data.internal.settings.Parsers;
import io.leafcast.data.internal.settings.Setting;
import io.leafcast.data.internal.settings.SettingGroup;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.report.internal.evaluation.ThresholdSettings;
import io.leafcast.trainer.internal.dataset.Constraints;
import io.leafcast.trainer.internal.solver.Lbfgs;
import java.util.List;

/** How the linear layer is fitted. What is not given is tuned on the validation rows. */
public final class LinearSettings {
  public static final Setting<String> INPUTS =
      Setting.of(
              "linear-inputs",
              "WHAT",
              Parsers.oneOf("all", "leaves"),
              "all for leaves and original features, or leaves alone.")
          .byDefault("all");
  public static final Setting<Double> TREE_FACTOR =
      Setting.of(
          "tree-factor",
          "X",
          Parsers.between(0, 2),
          "The layer corrects X times the trees' margin; 0 is the textbook recipe.");
  public static final Setting<Double> REGULARIZATION =
      Setting.of(
          "regularization",
          "X",
          Parsers.notNegative(),
          "One penalty on the mean loss, as Spark's regParam.");
  public static final Setting<Double> ELASTIC_NET =
      Setting.of("elastic-net", "X", Parsers.between(0, 1), "The share of the penalty that is L1.")
          .byDefault(0);
  public static final Setting<Integer> ITERATIONS =
      Setting.whole("iterations", 1, 100_000, "The most steps of the solver.").byDefault(100);
  public static final Setting<Double> TOLERANCE =
      Setting.of(
              "tolerance",
              "X",
              Parsers.notNegative(),
              "The solver stops where steps gain less than this share of the loss.")
          .byDefault("1e-6");
  public static final Setting<Boolean> INTERCEPT =
      Setting.toggle("intercept", "Fit a bias.").byDefault(true);
  public static final Setting<Boolean> STANDARDIZATION =
      Setting.toggle("standardization", "Penalise features as if each had deviation 1.")
          .byDefault(true);

  public static final SettingGroup ALL =
      SettingGroup.of(
          "Linear layer (tuned unless given)",
          INPUTS,
          TREE_FACTOR,
          REGULARIZATION,
          ELASTIC_NET,
          ITERATIONS,
          TOLERANCE,
          INTERCEPT,
          STANDARDIZATION,
          ThresholdSettings.THRESHOLD,
          ThresholdSettings.LOSS_COLUMN);

  private LinearSettings() {}

  /**
   * Whether the regression without trees gets a share. It does not where the user shapes the layer.
   */
  public static boolean blendsRegression(Settings settings) {
    return settings.get(INPUTS).equals("all")
        && !settings.has(TREE_FACTOR)
        && !settings.has(REGULARIZATION);
  }

  /** Fails on settings that would undo a monotone constraint. */
  public static void check(Settings settings, Constraints constraints) {
    if (!constraints.monotone().isEmpty() && !blendsRegression(settings)) {
      settings.refuse(
          List.of(TREE_FACTOR, REGULARIZATION, INPUTS),
          "fits free weights for the leaves, which would undo the monotone constraints; leave one"
              + " out");
    }
  }

  public static Lbfgs.Limits limits(Settings settings) {
    return new Lbfgs.Limits(settings.get(ITERATIONS), settings.get(TOLERANCE));
  }
}
