package io.leafcast.spark;

import io.leafcast.data.FlagText;
import io.leafcast.data.internal.settings.SettingGroup;
import io.leafcast.data.internal.settings.Settings;
import java.util.List;
import java.util.UUID;
import org.apache.spark.sql.SparkSession;

/** One Spark for all the tests of a JVM. */
public final class LocalSpark {
  public static final SparkSession SESSION =
      SparkSession.builder()
          .master("local[2]")
          .config("spark.driver.host", "127.0.0.1")
          .config("spark.ui.enabled", false)
          .config("spark.sql.shuffle.partitions", 2)
          .config("spark.sql.codegen.wholeStage", false)
          .config("spark.sql.warehouse.dir", "warehouse-" + UUID.randomUUID())
          .getOrCreate();

  private LocalSpark() {}

  /** Settings from flags, as the command line reads them. */
  public static Settings settings(List<SettingGroup> groups, Object... flags) {
    return FlagText.parse(groups, flags);
  }
}
