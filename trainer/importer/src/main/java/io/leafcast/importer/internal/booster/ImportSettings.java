package io.leafcast.importer.internal.booster;

import io.leafcast.data.internal.file.ReadSettings;
import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.Parsers;
import io.leafcast.data.internal.settings.ScoringSettings;
import io.leafcast.data.internal.settings.Setting;
import io.leafcast.data.internal.settings.SettingGroup;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.Forest;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The settings for importing a model, which supply what its file may not record. */
public final class ImportSettings {
  public static final Setting<String> TREES =
      Setting.of(
          "trees",
          "SOURCE",
          Parsers.fileAndNotANumber("a model file; for the number of trees, pass --rounds "),
          "Fit only the linear layer, on the trees of this model: any that leafcast import reads, a"
              + " regressor, a ranker, or one of Leafcast's.");
  public static final Setting<String> NAMES =
      Setting.column("feature-names", "The features' names, in the source's order.")
          .as(Setting.Form.LIST);
  public static final Setting<Path> FEATURE_MAP =
      Setting.of(
          "feature-map",
          "FILE",
          Path::of,
          "XGBoost's feature map. Its indicators COL=VALUE become one column of categories.");
  public static final Setting<Path> CATEGORIES =
      Setting.of(
          "categories",
          "FILE",
          Path::of,
          "JSON or YAML that lists each column's categories, in the order of their codes.");
  public static final Setting<Path> CATEGORIES_FROM =
      Setting.of(
          "categories-from",
          "DATA",
          Path::of,
          "The data that the source learnt from. Codes follow a column's sorted values, as in"
              + " pandas.");
  public static final Setting<Boolean> CATEGORY_CODES =
      Setting.toggle(
          "category-codes", "Events hold the codes of the categories that have no list of values.");
  public static final Setting<String> ABSENT =
      Setting.of(
          "absent",
          "WHAT",
          Parsers.oneOf("missing", "zero"),
          "What a field that a row lacks is: missing or zero. Default: as in the source.");
  public static final Setting<Map.Entry<String, Integer>> VECTOR =
      Setting.of(
              "vector",
              "COL=N",
              Parsers.named(Parsers.whole(1, Features.MAX_SLOTS), null),
              "Inputs of a Spark pipeline that are vectors, with their sizes.")
          .as(Setting.Form.LIST);
  public static final Setting<Integer> ROUNDS =
      Setting.whole(
          "source-rounds",
          1,
          Forest.MAX_TREES,
          "Keep the source's first N rounds. Default: those that it predicts with.");
  public static final Setting<Integer> PARALLEL_TREES =
      Setting.whole(
          "parallel-trees",
          1,
          Forest.MAX_TREES,
          "The source's num_parallel_tree, which XGBoost before 1.6 does not record.");
  public static final Setting<Boolean> LOG_ODDS =
      Setting.toggle(
          "log-odds", "The source's raw score is the log-odds, as a custom loss may make it.");
  public static final Setting<Double> BASE_MARGIN =
      Setting.of(
          "base-margin",
          "X",
          Parsers.between(-1000, 1000),
          "The constant base_margin or init_score that the source was trained with.");
  public static final Setting<Path> FEATURES =
      Setting.of(
          "features",
          "DEFINITIONS",
          Path::of,
          "The definitions that were written beside the source's data, or a model with the same"
              + " history. The model then computes those columns itself.");

  public static final Setting<String> NEGATIVE =
      Setting.text("negative", "VALUE", "The label's other value. Default: 0.");
  public static final Setting<String> SOURCE_POSITIVE =
      Setting.text(
          "source-positive",
          "VALUE",
          "The label's value whose probability the source gives. If it is the negative one, the"
              + " model is turned round.");

  /**
   * The settings that describe the source model. Both {@code import} and {@code train --trees} take
   * them.
   */
  public static final List<Setting<?>> OF_SOURCE =
      List.of(
          NAMES,
          FEATURE_MAP,
          CATEGORIES,
          CATEGORIES_FROM,
          CATEGORY_CODES,
          ABSENT,
          VECTOR,
          ROUNDS,
          PARALLEL_TREES,
          LOG_ODDS,
          BASE_MARGIN);

  public static final SettingGroup FOR_TRAINING =
      new SettingGroup(
          "Trees from another model", Stream.concat(Stream.of(TREES), OF_SOURCE.stream()).toList());

  public static final List<SettingGroup> FOR_IMPORT =
      List.of(
          new SettingGroup(
              "What the source does not say",
              Stream.concat(
                      OF_SOURCE.stream(),
                      Stream.of(FEATURES, ScoringSettings.MISSING, ReadSettings.ENCODING))
                  .toList()),
          SettingGroup.of(
              "Scoring",
              Setting.column(
                  ColumnSettings.LABEL.name(),
                  "The field that holds an event's outcome, if any does."),
              Setting.text(
                  ColumnSettings.POSITIVE.name(),
                  "VALUE",
                  "The label's value whose probability the model is to give. Default: 1."),
              NEGATIVE,
              SOURCE_POSITIVE,
              ScoringSettings.UNSEEN,
              ScoringSettings.THRESHOLD));

  private ImportSettings() {}

  /** Whether the user declares that the source's raw score is the log-odds. */
  public static boolean declaresLogOdds(Settings settings) {
    return settings.find(LOG_ODDS).orElse(false);
  }

  /** Whether a field that a row lacks is zero, as the user says or else as is usual. */
  public static boolean absentIsZero(Settings settings, boolean usually) {
    return settings.find(ABSENT).map("zero"::equals).orElse(usually);
  }

  /** The files that the settings name. */
  public static Stream<Path> files(Settings settings) {
    return Stream.concat(
        settings.all(TREES).stream().map(Path::of),
        Stream.of(FEATURE_MAP, CATEGORIES, CATEGORIES_FROM, FEATURES)
            .flatMap(setting -> settings.all(setting).stream()));
  }
}
