package io.leafcast.spark.internal.read;

import static java.util.Objects.requireNonNull;

import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.history.internal.batch.KeyedRow;
import io.leafcast.history.internal.batch.RowHistories;
import io.leafcast.history.internal.batch.SortedHistory;
import io.leafcast.history.internal.files.FileHistory;
import io.leafcast.history.internal.files.HistorySurvey;
import io.leafcast.history.internal.files.HistoryTable;
import io.leafcast.history.internal.files.KeyedRows;
import io.leafcast.model.internal.history.HistoryDefinition;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;
import org.apache.spark.util.TaskCompletionListener;
import scala.Tuple2;

/**
 * Computes history on the executors. Rows are partitioned by their keys and sorted, which Spark
 * spills to disk, and each key's features are then sent back to their rows' slice.
 */
public final class SparkHistory extends FileHistory {
  private final DataSources sources;
  private JavaRDD<KeyedRow> rows;

  /** Sends every row of one key's value to the same partition. */
  private static final class ByKey extends HashPartitioner {
    ByKey(int partitions) {
      super(partitions);
    }

    @Override
    public int getPartition(Object row) {
      return super.getPartition(((KeyedRow) row).value());
    }
  }

  public SparkHistory(DataSources sources) {
    this.sources = sources;
    rows = sources.spark().context.emptyRDD();
  }

  @Override
  protected ShardedTable open(String place, Settings settings, List<String> expected) {
    return sources.toScore(List.of(place), settings, expected);
  }

  @Override
  protected HistorySurvey take(ShardedTable table, Reading reading) {
    rows = rows.union(RddShards.rdd(table.slices()).flatMap(slice -> keyed(reading.open(slice))));
    return table.slices().reduce(slice -> reading.survey(slice, row -> {}), HistorySurvey::merge);
  }

  @Override
  protected List<ShardedTable> join(HistoryDefinition history, List<ShardedTable> tables) {
    JavaRDD<SortedHistory.Part> parts =
        rows.mapToPair(row -> new Tuple2<>(row, true))
            .repartitionAndSortWithinPartitions(
                new ByKey(Math.max(sources.spark().slots(), rows.getNumPartitions())))
            .keys()
            .mapPartitions(sorted -> new SortedHistory(history, sorted));
    var joined = new ArrayList<ShardedTable>();

    for (ShardedTable table : tables) {
      JavaRDD<ShardedTable.Slice> slices = RddShards.rdd(table.slices());
      JavaRDD<RowHistories> found =
          bySlice(history, parts, joined.size() + 1, slices)
              .persist(StorageLevel.MEMORY_AND_DISK());
      JavaRDD<ShardedTable.Slice> wider =
          slices
              .zip(found)
              .map(pair -> pair._1().with(new HistoryTable(pair._1().table(), history, pair._2())));
      var schema = new HistoryTable(table.schema(), history, new RowHistories(history, 0));
      joined.add(new ShardedTable(schema, new RddShards<>(wider)));
    }
    return joined;
  }

  private static Iterator<KeyedRow> keyed(KeyedRows rows) {
    TaskContext.get().addTaskCompletionListener((TaskCompletionListener) task -> rows.close());
    return Stream.generate(rows::next).takeWhile(Objects::nonNull).flatMap(List::stream).iterator();
  }

  /** Returns one element for each slice, in the slice's own partition. */
  private static JavaRDD<RowHistories> bySlice(
      HistoryDefinition history,
      JavaRDD<SortedHistory.Part> parts,
      int table,
      JavaRDD<ShardedTable.Slice> slices) {
    List<Long> firstRows = List.copyOf(slices.map(ShardedTable.Slice::firstRow).collect());
    // An empty slice begins where the next one does, and so the later one wins.
    var sliceFrom = new TreeMap<Long, Integer>();
    IntStream.range(0, firstRows.size())
        .forEach(slice -> sliceFrom.put(firstRows.get(slice), slice));
    return parts
        .filter(part -> part.table() == table)
        .mapToPair(
            part -> new Tuple2<>(requireNonNull(sliceFrom.floorEntry(part.row())).getValue(), part))
        .partitionBy(new HashPartitioner(firstRows.size()))
        .mapPartitionsWithIndex(
            (slice, own) -> {
              var found = new RowHistories(history, firstRows.get(slice));
              own.forEachRemaining(pair -> found.add(pair._2()));
              return List.of(found).iterator();
            },
            true);
  }
}
