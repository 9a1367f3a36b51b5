package io.leafcast.trainer.internal.trees;

import io.leafcast.data.internal.settings.Parsers;
import io.leafcast.data.internal.settings.Setting;
import io.leafcast.data.internal.settings.SettingGroup;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.trainer.internal.dataset.Effort;
import io.leafcast.trainer.internal.dataset.FeatureSettings;
import java.util.Locale;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;

/** How to boost. */
public final class TreeSettings {
  public static final Setting<Integer> ROUNDS =
      Setting.whole(
              "rounds",
              1,
              10_000,
              "The most trees; early stopping may keep fewer. A high effort allows 1500.")
          .byDefault(500);
  public static final Setting<Integer> DEPTH =
      Setting.whole(
          "depth",
          1,
          30,
          "The most splits from root to leaf. Default: the best of 2, 4, 6 and 8, or 6 on large"
              + " data.");
  public static final Setting<Integer> LEAVES =
      Setting.whole(
          "leaves", 2, 1 << 20, "The most leaves in a tree, which then grows best split first.");
  public static final Setting<Double> STEP_SIZE =
      Setting.of("step-size", "X", Parsers.fraction(), "The learning rate of boosting.")
          .byDefault(0.1);
  public static final Setting<Integer> BINS =
      Setting.whole("bins", 2, 65_536, "The most candidate thresholds for a number.")
          .byDefault(256);
  public static final Setting<Integer> MIN_ROWS =
      Setting.whole("min-rows", 1, Integer.MAX_VALUE, "The fewest training rows in a leaf.")
          .byDefault(1);
  public static final Setting<Double> MIN_WEIGHT_SHARE =
      Setting.of(
              "min-weight-share",
              "X",
              Parsers.between(0, 0.49),
              "The least share of all rows' weight in a leaf.")
          .byDefault(0);
  public static final Setting<Double> MIN_WEIGHT =
      Setting.of(
              "min-weight",
              "X",
              Parsers.notNegative(),
              "The least sum of second derivatives in a leaf.")
          .byDefault(1);
  public static final Setting<Double> MIN_GAIN =
      Setting.of("min-gain", "X", Parsers.notNegative(), "The least gain for a split.")
          .byDefault(0);
  public static final Setting<Double> SUBSAMPLE =
      Setting.of("subsample", "X", Parsers.fraction(), "The share of rows for each tree.")
          .byDefault(1);
  public static final Setting<IntToDoubleFunction> FEATURE_SUBSET =
      Setting.of(
              "feature-subset",
              "HOW",
              TreeSettings::subset,
              "Features tried at each split: all, sqrt, log2, onethird, a fraction or a count.")
          .byDefault("onethird");
  public static final Setting<Integer> PATIENCE =
      Setting.whole(
              "patience",
              1,
              10_000,
              "Boosting stops after N trees without a better validation loss.")
          .byDefault(20);
  public static final Setting<Double> VALIDATION_TOLERANCE =
      Setting.of(
              "validation-tolerance",
              "X",
              Parsers.notNegative(),
              "A loss is better only by more than this share of it.")
          .byDefault(0);
  public static final Setting<String> OBJECTIVE =
      Setting.of(
              "objective",
              "NAME",
              Parsers.oneOf("logistic", "squared", "rank"),
              "The trees' loss: logistic, squared, or rank with --group.")
          .byDefault("logistic");
  public static final Setting<String> DEVICE =
      Setting.of(
              "device",
              "NAME",
              TreeSettings::device,
              "cpu, cuda or cuda:N. It never falls back to the CPU.")
          .byDefault("cpu");
  public static final SettingGroup ALL =
      SettingGroup.of(
          "Trees",
          Effort.SETTING,
          ROUNDS,
          DEPTH,
          LEAVES,
          STEP_SIZE,
          BINS,
          MIN_ROWS,
          MIN_WEIGHT_SHARE,
          MIN_WEIGHT,
          MIN_GAIN,
          SUBSAMPLE,
          FEATURE_SUBSET,
          PATIENCE,
          VALIDATION_TOLERANCE,
          OBJECTIVE,
          DEVICE,
          FeatureSettings.PARAM);

  private static final int DEFAULT_DEPTH = 6;

  /** Deep enough that {@code --leaves} alone shapes a tree. */
  private static final int DEPTH_FOR_LEAVES = 30;

  private TreeSettings() {}

  /** Returns how many of the given number of features each split tries. */
  public static int featuresTried(Settings settings, int features) {
    return (int)
        Math.max(
            1, Math.min(features, Math.ceil(settings.get(FEATURE_SUBSET).applyAsDouble(features))));
  }

  private static IntToDoubleFunction subset(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "all", "auto" -> features -> features;
      case "sqrt" -> Math::sqrt;
      case "log2" -> features -> Math.log(features) / Math.log(2);
      case "onethird" -> features -> features / 3.0;
      default -> {
        double number = Cells.number(text);
        boolean isCount = text.matches("[1-9]\\d*");
        Parsers.require(
            isCount || (number > 0 && number <= 1),
            "all, sqrt, log2, onethird, a fraction or a count");
        yield features -> isCount ? number : number * features;
      }
    };
  }

  private static String device(String text) {
    Parsers.require(text.matches("cpu|cuda(:\\d{1,3})?"), "cpu, cuda or cuda:N");
    return text;
  }

  /** Returns the given depth, or the one to start from. */
  public static int depth(Settings settings) {
    return settings.find(DEPTH).orElse(settings.has(LEAVES) ? DEPTH_FOR_LEAVES : DEFAULT_DEPTH);
  }

  /**
   * Returns the settings with an effort. Whoever shapes the forest by hand gets that one forest.
   */
  public static Settings withDefaultEffort(Settings settings) {
    boolean isShaped = Stream.of(ROUNDS, DEPTH, LEAVES, STEP_SIZE).anyMatch(settings::has);
    return isShaped && !settings.has(Effort.SETTING)
        ? settings.with(Effort.SETTING, "low")
        : settings;
  }
}
