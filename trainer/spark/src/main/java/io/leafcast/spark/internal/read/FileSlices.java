package io.leafcast.spark.internal.read;

import io.leafcast.ProgressListener;
import io.leafcast.data.internal.file.ReadSettings;
import io.leafcast.data.internal.open.Tables;
import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.Setting;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.data.internal.table.RowSubset;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableSchema;
import io.leafcast.spark.internal.session.CommandSession;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import org.apache.spark.TaskContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.util.SerializableConfiguration;
import org.apache.spark.util.TaskCompletionListener;

/**
 * Files that the executors read with Leafcast's own readers. One pass learns each file's columns
 * and rows. A slice is then a run of rows, numbered just as local training numbers them.
 */
record FileSlices(
    Settings settings, List<String> expected, Broadcast<SerializableConfiguration> hadoop)
    implements Serializable {
  private static final long SLOW_BYTES = 1L << 30;

  private record Survey(TableSchema schema, long rows) implements Serializable {}

  /** The rows of a file from {@code from} up to {@code to}. */
  private record RowRange(DataFiles.File file, long from, long to) implements Serializable {}

  private record SlicePlan(List<RowRange> ranges, long firstRow) implements Serializable {}

  static ShardedTable open(
      CommandSession spark,
      DataFiles found,
      Settings settings,
      List<String> expected,
      ProgressListener listener) {
    List<DataFiles.File> files = found.files();
    files.stream()
        .filter(file -> file.bytes() > SLOW_BYTES)
        .findAny()
        .ifPresent(
            file ->
                listener.warning(
                    file.name()
                        + " is over 1 GiB, and every task that has rows of it reads it from the"
                        + " start; split it, or let Spark do so with --format csv"));
    // Only the settings for reading are sent to the executors, so no secret option is.
    var reading = new HashMap<>(settings.given());
    reading.keySet().retainAll(ReadSettings.GROUP.settings().stream().map(Setting::name).toList());
    var reader =
        new FileSlices(
            new Settings(reading)
                .withAll(ColumnSettings.WEIGHT, settings.all(ColumnSettings.WEIGHT)),
            List.copyOf(expected),
            spark.context.broadcast(new SerializableConfiguration(found.conf())));
    List<Survey> surveys =
        spark
            .context
            .parallelize(files, Math.min(files.size(), 4 * spark.slots()))
            .map(reader::survey)
            .collect();
    Table whole =
        TableSchema.combined(
            surveys.stream().map(Survey::schema).toList(),
            files.stream().map(DataFiles.File::partition).toList());
    List<SlicePlan> plans =
        plans(
            files,
            surveys,
            DataSources.rowsInAShard(
                surveys.stream().mapToLong(Survey::rows).sum(), spark.slots()));
    Broadcast<TableSchema> shared = spark.context.broadcast(TableSchema.of(whole));
    return new ShardedTable(
        whole,
        new RddShards<>(
            spark
                .context
                .parallelize(plans, plans.size())
                .map(plan -> reader.slice(shared.value(), plan))));
  }

  /** Divides the rows into at least one slice. All but the last have the given number of rows. */
  private static List<SlicePlan> plans(
      List<DataFiles.File> files, List<Survey> surveys, long size) {
    var plans = new ArrayList<>(List.of(new SlicePlan(new ArrayList<>(), 0)));
    long row = 0;
    for (int file = 0; file < files.size(); file++) {
      for (long from = 0; from < surveys.get(file).rows(); ) {
        if (row == plans.size() * size) {
          plans.add(new SlicePlan(new ArrayList<>(), row));
        }
        long count = Math.min(surveys.get(file).rows() - from, plans.size() * size - row);
        plans.get(plans.size() - 1).ranges().add(new RowRange(files.get(file), from, from + count));
        from += count;
        row += count;
      }
    }
    return plans;
  }

  private Survey survey(DataFiles.File file) throws IOException {
    Table table = table(file);
    long rows = table.forEach(row -> {});
    return new Survey(TableSchema.of(table), rows);
  }

  private ShardedTable.Slice slice(TableSchema whole, SlicePlan plan) throws IOException {
    var parts = new ArrayList<Table>();
    for (RowRange range : plan.ranges()) {
      parts.add(new RowSubset(table(range.file()), row -> row >= range.from(), range.to()));
    }
    return new ShardedTable.Slice(
        whole.over(parts, plan.ranges().stream().map(range -> range.file().partition()).toList()),
        plan.firstRow());
  }

  /**
   * The readers go over a file several times, so a remote one is copied for the task's lifetime.
   */
  private Table table(DataFiles.File file) throws IOException {
    if (file.uri().getScheme().equals("file")) {
      return Tables.openFile(Path.of(file.uri().getPath()), file.name(), settings, expected);
    }
    Path copy = Files.createTempFile("leafcast-", ".data");
    TaskContext.get()
        .addTaskCompletionListener((TaskCompletionListener) task -> copy.toFile().delete());
    var remote = new org.apache.hadoop.fs.Path(file.uri());
    try (InputStream in = remote.getFileSystem(hadoop.value().value()).open(remote);
        OutputStream out = Files.newOutputStream(copy)) {
      in.transferTo(out);
    }
    return Tables.openFile(copy, file.name(), settings, expected);
  }
}
