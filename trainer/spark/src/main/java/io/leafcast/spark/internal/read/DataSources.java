package io.leafcast.spark.internal.read;

import static java.util.Objects.requireNonNull;

import io.leafcast.LeafcastException;
import io.leafcast.ProgressListener;
import io.leafcast.WrongCallException;
import io.leafcast.data.internal.file.ReadSettings;
import io.leafcast.data.internal.open.Partitions;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.data.internal.table.Table;
import io.leafcast.spark.internal.session.CommandSession;
import io.leafcast.spark.internal.session.DataLocation;
import io.leafcast.trainer.internal.spark.SparkSettings;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalog.Column;
import org.apache.spark.storage.StorageLevel;

/**
 * Opens a command's DATA arguments on Spark. Text and Avro files go through Leafcast's own readers,
 * so that they are parsed exactly as in local training. Everything else goes through Spark's
 * readers, as does any data with an explicit format.
 */
public record DataSources(CommandSession spark, ProgressListener listener) {
  private static final long FEWEST_ROWS = 10_000;
  private static final long MOST_ROWS = 250_000;

  public ShardedTable toTrainOn(List<String> data, Settings settings, List<String> expected) {
    return open(data, settings, expected, true);
  }

  public ShardedTable toScore(List<String> data, Settings settings, List<String> expected) {
    return open(data, settings, expected, false);
  }

  /**
   * Returns a shard size that gives each task slot a shard, but is large enough that starting a
   * task does not dominate its time.
   */
  static long rowsInAShard(long rows, int slots) {
    return Math.max(FEWEST_ROWS, Math.min(MOST_ROWS, (rows + slots - 1) / slots));
  }

  private ShardedTable open(
      List<String> data, Settings settings, List<String> expected, boolean manyPasses) {
    boolean files = !data.isEmpty() && data.stream().allMatch(DataLocation::isPath);
    String format = settings.find(SparkSettings.FORMAT).orElse(null);
    if (files && format == null) {
      DataFiles found = DataFiles.list(data, settings, spark.context.hadoopConfiguration());
      format = found.columnarFormat().orElse(null);
      if (format == null) {
        settings.refuse(
            List.of(SparkSettings.OPTION), "is for a source of Spark's; name one with --format");
        return FileSlices.open(spark, found, settings, expected, listener);
      }
    }
    settings.refuse(
        ReadSettings.GROUP.settings().stream()
            .filter(setting -> !setting.equals(ReadSettings.PARTITION))
            .toList(),
        "is for Leafcast's own readers; give Spark's source an --option instead");
    if (!files && data.size() > 1) {
      throw new WrongCallException("a table or a JDBC source must be the only DATA");
    }
    DataFrameReader reader =
        spark.session.read().options(DataLocation.resolved(settings, SparkSettings.OPTION));
    String first = data.isEmpty() ? "the source " + format : data.get(0);
    String name = Table.nameOfMany(DataLocation.shown(first), data.size());
    var keys = new LinkedHashSet<String>();
    Dataset<Row> frame;
    if (DataLocation.isTable(first)) {
      String table = DataLocation.tableName(first);
      frame = reader.table(table);
      keys.addAll(partitionKeys(table));
    } else if (DataLocation.isJdbc(first)) {
      frame = reader.format("jdbc").option("url", first).load();
    } else {
      // A folder's value stays the text that it is, as it does locally.
      spark.session.conf().set("spark.sql.sources.partitionColumnTypeInference.enabled", false);
      frame = reader.format(requireNonNull(format)).load(data.toArray(String[]::new));
      Stream.of(frame.inputFiles())
          .limit(1)
          .forEach(file -> keys.addAll(Partitions.of(Path.of(file)).keySet()));
      keys.retainAll(List.of(frame.columns()));
    }
    frame = FrameSlices.filtered(frame, name, settings.all(ReadSettings.PARTITION));
    // Files give the same rows in every pass. A database may not, so its rows are cached, which
    // also saves querying it again.
    if (frame.inputFiles().length == 0) {
      Dataset<Row> kept = frame.persist(StorageLevel.DISK_ONLY());
      spark.onClose(kept::unpersist);
    }
    return FrameSlices.open(frame, name, keys, manyPasses ? spark.slots() : 0);
  }

  private List<String> partitionKeys(String table) {
    try {
      return spark.session.catalog().listColumns(table).collectAsList().stream()
          .filter(Column::isPartition)
          .map(Column::name)
          .toList();
    } catch (AnalysisException unlisted) {
      throw new LeafcastException(
          "cannot list the columns of " + table + ": " + unlisted.getSimpleMessage(), unlisted);
    }
  }
}
