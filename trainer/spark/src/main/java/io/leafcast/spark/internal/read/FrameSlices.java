package io.leafcast.spark.internal.read;

import io.leafcast.LeafcastException;
import io.leafcast.WrongCallException;
import io.leafcast.data.internal.file.PartitionFilter;
import io.leafcast.data.internal.records.RecordSource;
import io.leafcast.data.internal.records.RecordTable;
import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableSchema;
import io.leafcast.internal.messages.UserText;
import io.leafcast.schemas.internal.event.FieldSelector;
import io.leafcast.schemas.internal.event.FieldSink;
import io.leafcast.schemas.internal.event.MapEvent;
import io.leafcast.spark.internal.session.DataLocation;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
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

  private record Survey(long rows, List<String> columns) implements Serializable {}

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
            surveys.stream().mapToLong(Survey::rows).sum()),
        new RddShards<>(
            rows.mapPartitionsWithIndex(
                (shard, own) ->
                    List.of(
                            new ShardedTable.Slice(
                                new RecordTable(
                                    name,
                                    FORMAT,
                                    shared.value(),
                                    () -> new Rows(name, own, firstRows[shard])),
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
    var rows = new Rows(name, own, 0);
    if (!flat) {
      List<String> columns = RecordTable.columnsOf(name, () -> rows);
      return new Survey(rows.number, columns);
    }
    own.forEachRemaining(row -> rows.number++);
    return new Survey(rows.number, List.of());
  }

  private static final class Rows implements RecordSource {
    private final String name;
    private final Iterator<Row> rows;
    private long number;

    Rows(String name, Iterator<Row> rows, long firstRow) {
      this.name = name;
      this.rows = rows;
      number = firstRow;
    }

    @Override
    public boolean next(FieldSelector selector, FieldSink sink) {
      if (!rows.hasNext()) {
        return false;
      }
      number++;
      new MapEvent(SparkValues.fields(rows.next())).read(selector, sink);
      return true;
    }

    @Override
    public String where() {
      return name + " row " + number;
    }

    @Override
    public void close() {}
  }
}
