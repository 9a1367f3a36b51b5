package io.leafcast.spark.internal.read;

import io.leafcast.LeafcastException;
import io.leafcast.WrongCallException;
import io.leafcast.data.internal.file.PartitionFilter;
import io.leafcast.data.internal.records.MapRecords;
import io.leafcast.data.internal.records.RecordSource;
import io.leafcast.data.internal.records.RecordTable;
import io.leafcast.data.internal.records.RecordTable.Survey;
import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableSchema;
import io.leafcast.internal.messages.UserText;
import io.leafcast.spark.internal.session.DataLocation;
import java.math.BigDecimal;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.Spliterators;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.AtomicType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.storage.StorageLevel;

/** A DataFrame as a table, whose rows are read as events are: nested fields have dotted names. */
final class FrameSlices {
  private static final String FORMAT = "read by Spark";

  private FrameSlices() {}

  /**
   * Opens the DataFrame. If {@code slots} is positive, the rows are repartitioned to suit that many
   * task slots; with 0, the partitions stay as they are.
   */
  static ShardedTable open(Dataset<Row> frame, String name, Set<String> partitionKeys, int slots) {
    boolean flat =
        Stream.of(frame.schema().fields())
            .allMatch(field -> field.dataType() instanceof AtomicType);
    JavaRDD<Row> rows = frame.javaRDD();
    if (rows.getNumPartitions() == 0) {
      rows = rows.repartition(1);
    }
    if (slots > 0) {
      long count = frame.count();
      long size = DataSources.rowsInAShard(count, slots);
      int shards = (int) Math.max(1, (count + size - 1) / size);
      // Spark keeps what it shuffles, so each later pass finds the same rows in the same shard.
      rows =
          2 * rows.getNumPartitions() <= shards
              ? rows.repartition(shards).persist(StorageLevel.DISK_ONLY())
              : rows.coalesce(shards);
    }
    List<Survey> surveys =
        rows.mapPartitions(own -> List.of(survey(name, own, flat)).iterator()).collect();
    List<String> columns =
        flat
            ? List.of(frame.columns())
            : surveys.stream().flatMap(survey -> survey.columns().stream()).distinct().toList();
    if (columns.isEmpty()) {
      throw new LeafcastException(name + " has no rows with fields");
    }
    var firstRows = new long[surveys.size()];
    for (int shard = 1; shard < firstRows.length; shard++) {
      firstRows[shard] = firstRows[shard - 1] + surveys.get(shard - 1).rows();
    }
    Broadcast<List<String>> shared =
        JavaSparkContext.fromSparkContext(rows.context()).broadcast(columns);
    return new ShardedTable(
        new TableSchema(
            name,
            FORMAT,
            Table.Shape.RECORDS,
            columns,
            partitionKeys,
            surveys.stream().mapToLong(Survey::rows).sum(),
            0),
        new RddShards<>(
            rows.mapPartitionsWithIndex(
                (shard, own) ->
                    List.of(
                            new ShardedTable.Slice(
                                RecordTable.of(
                                    name,
                                    FORMAT,
                                    shared.value(),
                                    () -> records(name, own, firstRows[shard]),
                                    0),
                                firstRows[shard]))
                        .iterator(),
                false)));
  }

  /** Spark pushes the conditions down, so partitions that they rule out are not read. */
  static Dataset<Row> filtered(Dataset<Row> frame, String name, List<PartitionFilter> filters) {
    Dataset<Row> kept = frame;
    for (List<PartitionFilter> any : PartitionFilter.alternatives(filters)) {
      kept =
          kept.where(
              any.stream()
                  .map(filter -> condition(frame.schema(), name, filter))
                  .reduce(Column::or)
                  .orElseThrow());
    }
    if (!filters.isEmpty() && kept.isEmpty()) {
      throw new WrongCallException("--partition matches no row of " + name);
    }
    return kept;
  }

  private static Column condition(StructType schema, String name, PartitionFilter filter) {
    StructField field =
        Stream.of(schema.fields())
            .filter(each -> each.name().equalsIgnoreCase(filter.key()))
            .findAny()
            .orElseThrow(
                () ->
                    new WrongCallException(
                        "--partition: "
                            + name
                            + " has no column "
                            + UserText.quote(filter.key())
                            + "; its columns are "
                            + UserText.list(List.of(schema.fieldNames()))));
    Column key = DataLocation.column(field.name());
    Column asText = compared(key, filter.operator(), functions.lit(filter.value()));
    if (!field.dataType().equals(DataTypes.StringType) || !filter.value().matches("-?\\d{1,38}")) {
      return asText;
    }
    return functions
        .when(
            key.rlike("^-?\\d{1,38}$"),
            compared(
                key.cast("decimal(38,0)"),
                filter.operator(),
                functions.lit(new BigDecimal(filter.value()))))
        .otherwise(asText);
  }

  private static Column compared(Column key, String operator, Column value) {
    return switch (operator) {
      case ">=" -> key.geq(value);
      case "<=" -> key.leq(value);
      default -> key.equalTo(value);
    };
  }

  private static Survey survey(String name, Iterator<Row> own, boolean flat) {
    return flat
        ? new Survey(stream(own).count(), List.of())
        : RecordTable.survey(name, () -> records(name, own, 0));
  }

  private static RecordSource records(String name, Iterator<Row> own, long firstRow) {
    return new MapRecords(
        name + " row", firstRow + 1, stream(own).map(SparkValues::fields).iterator());
  }

  private static Stream<Row> stream(Iterator<Row> rows) {
    return StreamSupport.stream(Spliterators.spliteratorUnknownSize(rows, 0), false);
  }
}
