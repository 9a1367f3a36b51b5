package io.leafcast.trainer.internal.trees;

import io.leafcast.WrongCallException;
import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.Setting;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.settings.Spelling;
import io.leafcast.internal.messages.UserText;
import io.leafcast.trainer.internal.dataset.FeatureSettings;
import io.leafcast.trainer.internal.dataset.SplitSettings;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Translates the settings into XGBoost's parameters. */
public final class XgboostParameters {
  /** The XGBoost parameters that one of Leafcast's settings also controls. */
  private static final Map<String, Setting<?>> OF_SETTINGS =
      Map.ofEntries(
          Map.entry("max_depth", TreeSettings.DEPTH),
          Map.entry("max_leaves", TreeSettings.LEAVES),
          Map.entry("eta", TreeSettings.STEP_SIZE),
          Map.entry("max_bin", TreeSettings.BINS),
          Map.entry("min_child_weight", TreeSettings.MIN_WEIGHT),
          Map.entry("gamma", TreeSettings.MIN_GAIN),
          Map.entry("subsample", TreeSettings.SUBSAMPLE),
          Map.entry("colsample_bynode", TreeSettings.FEATURE_SUBSET),
          Map.entry("objective", TreeSettings.OBJECTIVE),
          Map.entry("device", TreeSettings.DEVICE),
          Map.entry("seed", SplitSettings.SEED));

  private static final Map<String, String> ALIASES =
      Map.of(
          "learning_rate",
          "eta",
          "min_split_loss",
          "gamma",
          "reg_lambda",
          "lambda",
          "reg_alpha",
          "alpha",
          "random_state",
          "seed",
          "n_jobs",
          "nthread");

  /**
   * XGBoost's other parameters. It ignores a name that it does not know, so a typo would otherwise
   * go unnoticed.
   */
  private static final List<String> OTHERS =
      List.of(
          ("alpha base_score boost_from_average booster colsample_bylevel colsample_bytree"
                  + " eval_metric grow_policy huber_slope interaction_constraints lambda"
                  + " lambdarank_bias_norm lambdarank_normalization lambdarank_num_pair_per_sample"
                  + " lambdarank_pair_method lambdarank_score_normalization lambdarank_unbiased"
                  + " max_cached_hist_node max_cat_threshold max_cat_to_onehot max_delta_step"
                  + " monotone_constraints ndcg_exp_gain normalize_type nthread num_parallel_tree"
                  + " one_drop rate_drop sample_type sampling_method scale_pos_weight"
                  + " seed_per_iteration skip_drop tree_method updater verbosity debug_synchronize"
                  + " disable_default_eval_metric extmem_single_page fail_on_invalid_gpu_id"
                  + " process_type quantile_alpha refresh_leaf sketch_ratio sparse_threshold"
                  + " tweedie_variance_power use_rmm validate_parameters")
              .split(" "));

  /**
   * The L2 regularization of leaf values. XGBoost's default of 1 lets small leaves overfit rare
   * clicks.
   */
  private static final int LEAF_PENALTY = 10;

  private XgboostParameters() {}

  /** Fails on settings that XGBoost cannot follow, and on a name that it does not know. */
  public static void check(Settings settings) {
    List<String> known =
        Stream.concat(OF_SETTINGS.keySet().stream().sorted(), OTHERS.stream()).toList();
    passedOn(settings)
        .forEach(
            (key, value) -> {
              Setting<?> setting = OF_SETTINGS.get(key);
              if (setting != null && settings.has(setting)) {
                throw new WrongCallException(
                    "--param "
                        + key
                        + " and "
                        + setting.flag()
                        + " set the same thing; leave one out");
              }
              if (value.equals("gblinear")
                  || value.startsWith("multi")
                  || key.equals("num_class")) {
                throw new WrongCallException(
                    "--param "
                        + key
                        + "="
                        + value
                        + " does not give the binary trees that a model needs; leave it out");
              }
              if (!known.contains(key)) {
                throw new WrongCallException(
                    "XGBoost has no --param "
                        + UserText.quote(key)
                        + Spelling.nearest(key, known)
                            .map(near -> "; did you mean " + near + "?")
                            .orElse(" for trees; leave it out"));
              }
            });
    if (isRanking(settings)) {
      if (!settings.has(ColumnSettings.GROUP)) {
        throw new WrongCallException(
            "ranking needs --group, the column whose rows are ranked together");
      }
      settings.refuse(
          List.of(ColumnSettings.WEIGHT),
          "cannot be used with ranking, where XGBoost weighs whole groups");
    }
  }

  public static Map<String, Object> of(Settings settings, int features) {
    var parameters = new HashMap<String, Object>();
    OF_SETTINGS.forEach(
        (key, setting) -> settings.find(setting).ifPresent(value -> parameters.put(key, value)));
    parameters.put("objective", objective(settings));
    parameters.put("tree_method", "hist");
    parameters.put("max_depth", TreeSettings.depth(settings));
    // XGBoost rounds the count down.
    parameters.put(
        "colsample_bynode",
        Math.min(1, (TreeSettings.featuresTried(settings, features) + 0.5) / features));
    parameters.put("lambda", LEAF_PENALTY);
    parameters.put("verbosity", 0);
    if (settings.has(TreeSettings.LEAVES)) {
      parameters.put("grow_policy", "lossguide");
    }
    parameters.putAll(passedOn(settings));
    return parameters;
  }

  public static String device(Settings settings) {
    return passedOn(settings).getOrDefault("device", settings.get(TreeSettings.DEVICE));
  }

  public static boolean isRanking(Settings settings) {
    return objective(settings).startsWith("rank:");
  }

  /** Whether the trees' margin is the log-odds. */
  public static boolean isLogistic(Settings settings) {
    return objective(settings).contains(":logi")
        && !passedOn(settings).containsKey("scale_pos_weight");
  }

  /** Whether the user gave the setting, or the parameter that means the same. */
  public static boolean isGiven(Settings settings, Setting<?> setting) {
    return settings.has(setting)
        || passedOn(settings).keySet().stream().map(OF_SETTINGS::get).anyMatch(setting::equals);
  }

  public static int treesInARound(Settings settings) {
    return Integer.parseInt(passedOn(settings).getOrDefault("num_parallel_tree", "1"));
  }

  static Map<String, String> passedOn(Settings settings) {
    var parameters = new LinkedHashMap<String, String>();
    settings
        .all(FeatureSettings.PARAM)
        .forEach(
            entry ->
                parameters.put(
                    ALIASES.getOrDefault(entry.getKey(), entry.getKey()), entry.getValue()));
    return parameters;
  }

  private static String objective(Settings settings) {
    return passedOn(settings)
        .getOrDefault(
            "objective",
            switch (settings.get(TreeSettings.OBJECTIVE)) {
              case "squared" -> "reg:squarederror";
              case "rank" -> "rank:ndcg";
              default -> "binary:logistic";
            });
  }
}
