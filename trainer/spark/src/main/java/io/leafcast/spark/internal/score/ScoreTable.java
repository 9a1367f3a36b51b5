package io.leafcast.spark.internal.score;

import io.leafcast.LeafcastException;
import io.leafcast.WrongCallException;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Table;
import io.leafcast.spark.internal.session.CommandSession;
import io.leafcast.spark.internal.session.DataLocation;
import io.leafcast.trainer.internal.spark.SparkSettings;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.DataFrameWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.AtomicType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.storage.StorageLevel;

/** Where {@code predict} writes on Spark: a folder, a catalog table, or a connector. */
public record ScoreTable(CommandSession spark, Settings settings) {
  public boolean isNamed() {
    return settings.has(SparkSettings.OUT) || settings.has(SparkSettings.OUT_FORMAT);
  }

  /** Fails before any work, where writing would fail or would destroy the data. */
  public void check(List<String> data) throws IOException {
    if (!isNamed()) {
      settings.refuse(
          List.of(SparkSettings.OUT_OPTION, SparkSettings.PARTITION_BY, SparkSettings.MODE),
          "needs --out");
      return;
    }
    String out = settings.find(SparkSettings.OUT).orElse("");
    if (out.isEmpty() || DataLocation.isJdbc(out)) {
      return;
    }
    for (String place : data) {
      if (out.equalsIgnoreCase(place)
          || (DataLocation.isPath(out)
              && DataLocation.isPath(place)
              && (qualified(place).startsWith(qualified(out))
                  || qualified(out).startsWith(qualified(place))))) {
        throw new WrongCallException(
            "--out "
                + DataLocation.shown(out)
                + " overlaps the data that is to be read; name another place");
      }
    }
    boolean exists =
        DataLocation.isPath(out)
            ? new Path(out).getFileSystem(spark.context.hadoopConfiguration()).exists(new Path(out))
            : spark.session.catalog().tableExists(DataLocation.tableName(out));
    if (exists && mode() == SaveMode.ErrorIfExists) {
      throw new LeafcastException(
          DataLocation.shown(out) + " is there already; pass --mode append or --mode overwrite");
    }
  }

  /**
   * Writes the scores and returns their count. All are computed first, so that a bad row leaves the
   * table unchanged.
   */
  public long write(PartitionScorer scores) {
    List<PartitionScorer.Key> keys =
        settings.all(SparkSettings.PARTITION_BY).stream()
            .map(key -> key(key, scores.inputSchema()))
            .toList();
    Dataset<Row> frame = scores.frame(keys).persist(StorageLevel.DISK_ONLY());
    spark.onClose(frame::unpersist);
    long count = frame.count();
    String out = settings.find(SparkSettings.OUT).orElse("");
    spark.session.conf().set("spark.sql.sources.partitionOverwriteMode", "dynamic");
    if (DataLocation.isTable(out)
        && spark.session.catalog().tableExists(DataLocation.tableName(out))) {
      insert(frame, DataLocation.tableName(out));
      return count;
    }
    DataFrameWriter<Row> writer = writer(frame).format(settings.get(SparkSettings.OUT_FORMAT));
    if (!keys.isEmpty()) {
      writer.partitionBy(keys.stream().map(PartitionScorer.Key::name).toArray(String[]::new));
    }
    if (DataLocation.isTable(out)) {
      writer.saveAsTable(DataLocation.tableName(out));
    } else if (DataLocation.isJdbc(out)) {
      // JDBC has no structs, and few databases have arrays.
      Dataset<Row> flat = frame;
      for (StructField field : frame.schema().fields()) {
        if (!(field.dataType() instanceof AtomicType)) {
          flat =
              flat.withColumn(field.name(), functions.to_json(DataLocation.column(field.name())));
        }
      }
      writer(flat).format("jdbc").option("url", out).save();
    } else if (out.isEmpty()) {
      writer.save();
    } else {
      writer.save(out);
    }
    return count;
  }

  /** Spark inserts by position, so the columns are first put in the table's order. */
  private void insert(Dataset<Row> frame, String table) {
    String[] columns = spark.session.table(table).columns();
    for (String column : columns) {
      if (Stream.of(frame.columns()).noneMatch(column::equalsIgnoreCase)) {
        throw new LeafcastException(
            "the table "
                + table
                + " has the column "
                + column
                + ", which the scores lack; if it is a partition key, pass --partition-by "
                + column);
      }
    }
    spark.session.conf().set("hive.exec.dynamic.partition.mode", "nonstrict");
    writer(frame.select(Stream.of(columns).map(DataLocation::column).toArray(Column[]::new)))
        .insertInto(table);
  }

  private DataFrameWriter<Row> writer(Dataset<Row> frame) {
    return frame
        .write()
        .mode(mode())
        .options(DataLocation.resolved(settings, SparkSettings.OUT_OPTION));
  }

  private SaveMode mode() {
    return switch (settings.get(SparkSettings.MODE)) {
      case "append" -> SaveMode.Append;
      case "overwrite" -> SaveMode.Overwrite;
      default -> SaveMode.ErrorIfExists;
    };
  }

  private static PartitionScorer.Key key(String given, Table inputSchema) {
    String[] keyAndValue = given.split("=", 2);
    if (keyAndValue.length == 2) {
      return new PartitionScorer.Key(keyAndValue[0], ColumnNames.ABSENT, keyAndValue[1]);
    }
    int column = new ColumnNames(inputSchema).require(given, SparkSettings.PARTITION_BY.flag());
    return new PartitionScorer.Key(inputSchema.columns().get(column), column, "");
  }

  private String qualified(String place) throws IOException {
    var path = new Path(place);
    return path.getFileSystem(spark.context.hadoopConfiguration()).makeQualified(path) + "/";
  }
}
