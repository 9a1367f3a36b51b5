package io.leafcast.trainer.internal.dataset;

import io.leafcast.data.internal.settings.Parsers;
import io.leafcast.data.internal.settings.ScoringSettings;
import io.leafcast.data.internal.settings.Setting;
import io.leafcast.data.internal.settings.SettingGroup;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.trainer.internal.derive.SqlSource;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** How columns become features. */
public final class FeatureSettings {
  static final int MOST_BUCKETS = 1000;

  public static final Setting<Integer> MIN_COUNT =
      Setting.whole(
              "min-count",
              1,
              Integer.MAX_VALUE,
              "Categories in fewer training rows are pooled as one.")
          .byDefault(1);
  public static final Setting<String> ONE_HOT =
      Setting.column("one-hot", "Categories that the trees get as one indicator for each value.")
          .as(Setting.Form.LIST);
  public static final Setting<Map.Entry<String, Integer>> HASH =
      Setting.of(
              "hash",
              "COL[=N]",
              Parsers.named(Parsers.whole(2, Column.Hashed.MAX_BUCKETS), "65536"),
              "Categories to hash into N buckets, 65536 unless given.")
          .as(Setting.Form.LIST);
  public static final Setting<Map.Entry<String, String>> SCALE =
      Setting.of(
              "scale",
              "COL=HOW",
              Parsers.named(Parsers.oneOf("minmax", "standard", "log"), null),
              "Numbers to scale: minmax, standard or log.")
          .as(Setting.Form.LIST);
  public static final Setting<Map.Entry<String, Cuts>> BUCKETS =
      Setting.of(
              "buckets",
              "COL=CUTS",
              Parsers.named(Cuts::parse, null),
              "Numbers to replace by buckets: a count of quantiles, as in age=10, or edges, as in"
                  + " age=18:30:65.")
          .as(Setting.Form.LIST);
  public static final Setting<List<String>> CROSS =
      Setting.of(
              "cross",
              "COL:COL",
              FeatureSettings::cross,
              "A category for each combination of two or three columns.")
          .as(Setting.Form.LIST);
  public static final Setting<Boolean> AUTOMATIC =
      Setting.toggle(
              "auto-features",
              "Add binned numbers, target encodings of wide categories, and crosses that help.")
          .byDefault(true);

  /** It is listed with the trees, but its constraints shape the features too. */
  public static final Setting<Map.Entry<String, String>> PARAM =
      Setting.of(
              "param",
              "KEY=VALUE",
              Parsers.named(Function.identity(), null),
              "A parameter to pass on to XGBoost.")
          .as(Setting.Form.REPEATED);

  public static final Setting<Map.Entry<String, String>> MONOTONE =
      Setting.of(
              "monotone",
              "COL=up|down",
              Parsers.named(Parsers.oneOf("up", "down"), null),
              "Numbers with which the probability never falls, or never rises.")
          .as(Setting.Form.LIST);

  public static final SettingGroup ALL =
      SettingGroup.of(
          "Features",
          SqlSource.SETTING,
          MONOTONE,
          ScoringSettings.UNSEEN,
          ScoringSettings.MISSING,
          MIN_COUNT,
          ONE_HOT,
          HASH,
          SCALE,
          BUCKETS,
          CROSS,
          AUTOMATIC);

  /** A count of quantiles, or else edges, each of which begins a bucket. */
  public record Cuts(int quantiles, double[] edges) {
    static Cuts parse(String text) {
      if (!text.contains(":")) {
        return new Cuts(Parsers.whole(2, MOST_BUCKETS).apply(text), new double[0]);
      }
      double[] edges =
          Stream.of(text.split(":"))
              .mapToDouble(Cells::number)
              .filter(edge -> !Double.isInfinite(edge))
              .toArray();
      Parsers.require(
          edges.length > 0
              && !Double.isNaN(edges[0])
              && IntStream.range(1, edges.length).allMatch(i -> edges[i - 1] < edges[i]),
          "rising numbers with colons between them");
      return new Cuts(0, edges);
    }
  }

  private FeatureSettings() {}

  private static List<String> cross(String text) {
    List<String> columns = List.of(text.split(":", -1));
    Parsers.require(
        columns.size() == 2 || columns.size() == 3,
        "two or three columns with colons between them");
    return columns;
  }
}
