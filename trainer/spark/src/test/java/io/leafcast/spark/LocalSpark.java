package io.leafcast.spark;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.leafcast.trainer.internal.settings.SettingFlags;
import io.leafcast.trainer.internal.settings.SettingGroup;
import io.leafcast.trainer.internal.settings.Settings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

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
    CommandSpec command = CommandSpec.create();
    var known = new SettingFlags(command, groups);
    new CommandLine(command)
        .parseArgs(Stream.of(flags).map(String::valueOf).toArray(String[]::new));
    return known.settings();
  }

  /** Skips the test where the public data set is absent. */
  public static Path publicData(String name) {
    Path file =
        Path.of(System.getProperty("leafcast.root"), "..", "shared", "data", name).normalize();
    assumeTrue(Files.exists(file), file + " is absent");
    return file;
  }
}
