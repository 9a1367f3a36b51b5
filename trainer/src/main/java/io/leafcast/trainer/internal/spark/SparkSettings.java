package io.leafcast.trainer.internal.spark;

import io.leafcast.WrongCallException;
import io.leafcast.data.internal.settings.Parsers;
import io.leafcast.data.internal.settings.Setting;
import io.leafcast.data.internal.settings.SettingGroup;
import io.leafcast.data.internal.settings.Settings;
import java.util.List;
import java.util.Map;

/** The settings for connecting to Spark, for what it reads and writes, and for its two boosters. */
public final class SparkSettings {
  public static final String LOCAL = "local";
  public static final String GBT = "spark-gbt";
  public static final String XGBOOST = "spark-xgboost";

  public static final Setting<String> ENGINE =
      Setting.of(
              "engine",
              "ENGINE",
              Parsers.oneOf(LOCAL, GBT, XGBOOST),
              "local, spark-gbt or spark-xgboost.")
          .byDefault(LOCAL);
  public static final Setting<String> PREDICT_ENGINE =
      Setting.of("engine", "ENGINE", Parsers.oneOf(LOCAL, "spark"), "local or spark.")
          .byDefault(LOCAL);
  public static final Setting<String> MASTER =
      Setting.text("master", "URL", "Spark's master. Default: spark-submit's, or else local[*].");
  public static final Setting<Map.Entry<String, String>> CONF =
      pairs("conf", "A property of Spark; spark.hadoop.KEY is one of Hadoop.");
  public static final Setting<String> FORMAT =
      Setting.text(
          "format",
          "NAME",
          "The Spark source that reads DATA, such as csv, orc or a connector's name.");
  public static final Setting<Map.Entry<String, String>> OPTION =
      pairs(
          "option", "An option of that source. A value of env:NAME is read from the environment.");

  public static final Setting<Integer> WORKERS =
      Setting.whole(
          "workers",
          1,
          100_000,
          "spark-xgboost: the count of workers. Default: one for each task slot.");
  public static final Setting<Boolean> CACHE_NODE_IDS =
      Setting.toggle("cache-node-ids", "spark-gbt: keep each row's node, which helps deep trees.")
          .byDefault(false);
  public static final Setting<Integer> CHECKPOINT_INTERVAL =
      Setting.of(
              "checkpoint-interval",
              "N",
              Parsers.number(
                      x -> x == Math.rint(x) && (x == -1 || (x >= 1 && x <= 1e6)),
                      "a count of trees, or -1")
                  .andThen(Double::intValue),
              "spark-gbt: checkpoint after every N trees; -1 for never.")
          .byDefault(10);
  public static final Setting<String> CHECKPOINT_DIR =
      Setting.text(
          "checkpoint-dir", "DIR", "spark-gbt: a folder for checkpoints that all executors reach.");
  public static final Setting<Integer> MAX_MEMORY =
      Setting.whole(
              "max-memory-in-mb",
              1,
              10_240,
              "spark-gbt: the memory for the histograms of one pass.")
          .byDefault(256);

  public static final Setting<String> OUT =
      Setting.text(
          "out",
          "PLACE",
          "A folder, a URI or table:NAME for the scores. Default: JSON Lines on stdout.");
  public static final Setting<String> OUT_FORMAT =
      Setting.text("out-format", "NAME", "The Spark source that writes them.").byDefault("parquet");
  public static final Setting<Map.Entry<String, String>> OUT_OPTION =
      pairs("out-option", "An option of that source.");
  public static final Setting<String> PARTITION_BY =
      Setting.column(
              "partition-by",
              "Columns of the data to partition the scores by; KEY=VALUE for one value.")
          .as(Setting.Form.LIST);
  public static final Setting<String> MODE =
      Setting.of(
              "mode",
              "MODE",
              Parsers.oneOf("create", "append", "overwrite"),
              "create, append, or overwrite the partitions that get scores.")
          .byDefault("create");

  public static final List<Setting<?>> OF_GBT =
      List.of(CACHE_NODE_IDS, CHECKPOINT_INTERVAL, CHECKPOINT_DIR, MAX_MEMORY);

  public static final SettingGroup FOR_TRAINING =
      SettingGroup.of(
          "Spark",
          ENGINE,
          MASTER,
          CONF,
          FORMAT,
          OPTION,
          WORKERS,
          CACHE_NODE_IDS,
          CHECKPOINT_INTERVAL,
          CHECKPOINT_DIR,
          MAX_MEMORY);
  public static final SettingGroup FOR_PREDICTING =
      SettingGroup.of(
          "Spark",
          PREDICT_ENGINE,
          MASTER,
          CONF,
          FORMAT,
          OPTION,
          OUT,
          OUT_FORMAT,
          OUT_OPTION,
          PARTITION_BY,
          MODE);

  private SparkSettings() {}

  /**
   * Fails on any of the group's settings that has no use without Spark. {@code --conf} is allowed,
   * since it also configures Hadoop's file systems.
   */
  public static void refuseLocally(SettingGroup group, Settings settings, String engines) {
    settings.refuse(
        group.settings().stream()
            .filter(setting -> !setting.name().equals(ENGINE.name()) && !setting.equals(CONF))
            .toList(),
        "needs --engine " + engines);
  }

  /**
   * Returns a setting of KEY=VALUE pairs, split at the first equals sign. A malformed pair is not
   * echoed, since it may hold a secret.
   */
  private static Setting<Map.Entry<String, String>> pairs(String name, String help) {
    return Setting.<Map.Entry<String, String>>of(
            name,
            "KEY=VALUE",
            text -> {
              int equals = text.indexOf('=');
              if (equals <= 0) {
                throw new WrongCallException("--" + name + " must be written KEY=VALUE");
              }
              return Map.entry(text.substring(0, equals), text.substring(equals + 1));
            },
            help)
        .as(Setting.Form.REPEATED);
  }
}
