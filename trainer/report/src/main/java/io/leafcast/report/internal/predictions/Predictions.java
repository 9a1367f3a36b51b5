package io.leafcast.report.internal.predictions;

import io.leafcast.LeafcastException;
import io.leafcast.data.internal.binding.AbsentColumns;
import io.leafcast.data.internal.binding.Percentages;
import io.leafcast.data.internal.binding.PositionalColumns;
import io.leafcast.data.internal.binding.RowBinding;
import io.leafcast.data.internal.binding.ScoredRows;
import io.leafcast.data.internal.binding.ScoredTable;
import io.leafcast.data.internal.file.StandardOutput;
import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.ParallelRows;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableRow;
import io.leafcast.model.Model;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.model.internal.kernel.RowScorer;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.schemas.internal.event.FlatFields;
import io.leafcast.schemas.internal.json.JsonScoreWriter;
import io.leafcast.schemas.internal.score.Flag;
import io.leafcast.schemas.internal.score.Score;
import java.io.PrintWriter;
import java.io.Serializable;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Scores a table's rows in order. */
public record Predictions(Model model, Content content, AbsentColumns absent) {
  private static final int[] NO_LEAVES = {};

  /**
   * What a score holds.
   *
   * @param idField the column that names each row; with none, rows are numbered from 1
   */
  public record Content(
      String name,
      @Nullable String idField,
      boolean withFeatures,
      boolean withOneHot,
      int reasons,
      boolean withoutLeaves)
      implements Serializable {}

  /**
   * Writes one score on each line, using every core. It stops without an error once the reader of
   * {@code out} has gone.
   */
  public void write(Table table, PrintWriter out, Consumer<String> warnings) {
    Predictions bound = boundTo(table, warnings);
    Percentages.of(bound.model.definition()).check(ShardedTable.of(table));
    ScoredTable scored = bound.scored(table);
    var rows =
        new ParallelRows<List<byte[]>>(
            ArrayList::new, () -> bound.newWorker(table, scored), model.treeCount());
    if (rows.run(table, all -> all.stream().allMatch(lines -> StandardOutput.write(out, lines)))) {
      scored.warnings().forEach(warnings);
    }
  }

  private BiConsumer<ParallelRows.Batch, List<byte[]>> newWorker(Table table, ScoredTable scored) {
    var scores = new Scores(table, scored, List.of());
    var writer = new JsonScoreWriter();
    return (batch, lines) -> {
      scores.number = batch.firstRow();
      scores.rows.start(batch.rows());
      try {
        while (scores.next()) {
          writer.addLine(scores.score);
        }
      } finally {
        lines.add(writer.take());
      }
    };
  }

  private ScoredTable scored(Table table) {
    String idColumn = idColumn(table);
    return new ScoredTable(table, model.compiled(), () -> model.compiled().newRow(idColumn));
  }

  private @Nullable String idColumn(Table table) {
    return content.idField == null
        ? null
        : table.columns().get(new ColumnNames(table).require(content.idField, "--id-field"));
  }

  /**
   * Returns a copy whose model uses the table's column names, or fails if the table lacks a column.
   */
  public Predictions boundTo(Table table, Consumer<String> warnings) {
    String idColumn = idColumn(table);
    Model bound = PositionalColumns.bind(model, table, Stream.ofNullable(idColumn), warnings);
    RowBinding.requireAnyColumn(table, bound.compiled().newRow(idColumn));
    absent.check(table, bound.definition());
    return new Predictions(bound, content, absent);
  }

  /**
   * Starts scoring the table that {@link #boundTo} was given, or a slice of it that begins at
   * {@code firstRow}.
   *
   * @param kept the columns whose cells the caller will ask for
   */
  public Scores open(Table table, long firstRow, List<Integer> kept) {
    var scores = new Scores(table, scored(table), kept);
    scores.number = firstRow;
    scores.cursor = table.rows();
    scores.rows.start(scores.cursor);
    return scores;
  }

  /** What a score takes from its row's cells. */
  private record Extras(
      @Nullable String id, @Nullable FlatFields fields, List<String> cells, boolean isRepeat) {}

  /** One pass over the rows. The score is reused, so it is valid only until the next row. */
  public final class Scores implements AutoCloseable {
    public final Score score = new Score();
    private final ScoredRows<Extras> rows;
    private @Nullable Cursor cursor;
    private long number;

    private Scores(Table table, ScoredTable scored, List<Integer> kept) {
      score.model = content.name;
      String idColumn = idColumn(table);
      rows =
          scored.newRows(
              (cells, row) ->
                  new Extras(
                      idColumn == null ? null : id(idColumn, row, cells),
                      content.withFeatures ? fields(table, cells) : null,
                      kept.isEmpty() ? List.of() : kept.stream().map(cells::cell).toList(),
                      cells.isRepeat()));
    }

    public boolean next() {
      if (!rows.next()) {
        return false;
      }
      number++;
      long start = System.nanoTime();
      RowScorer scorer = rows.scored();
      scorer.fill(rows.row(), score, content.withOneHot);
      score.leaves = content.withoutLeaves ? NO_LEAVES : score.leaves;
      score.scoringNanos = System.nanoTime() - start + rows.sharedNanos();
      scorer.explain(rows.row(), content.reasons, score);
      score.eventId = rows.kept().id() == null ? Long.toString(number) : rows.kept().id();
      score.features = rows.kept().fields();
      score.flags = rows.kept().isRepeat() ? Flag.REPEAT.bit() : 0;
      return true;
    }

    /** The row's cells in the kept columns. */
    public List<String> cells() {
      return rows.kept().cells();
    }

    @Override
    public void close() {
      Optional.ofNullable(cursor).ifPresent(Cursor::close);
    }
  }

  private static String id(String column, FeatureRow row, TableRow cursor) {
    String id = row.id();
    if (id == null) {
      throw new LeafcastException(
          cursor.where() + ": the id " + column + " is blank; fill it in, or leave out --id-field");
    }
    return id;
  }

  private static FlatFields fields(Table table, TableRow cursor) {
    var fields = new FlatFields();
    for (int column :
        Objects.requireNonNullElseGet(
            cursor.present(), () -> IntStream.range(0, table.columns().size()).toArray())) {
      String cell = cursor.cell(column);
      fields.put(table.columns().get(column), Cells.isMissing(cell) ? null : value(cell));
    }
    return fields;
  }

  /** A whole number that a long may not hold stays text, since a double would lose its digits. */
  private static Object value(String cell) {
    if (!Cells.isPlainDecimal(cell)) {
      return cell;
    }
    if (cell.contains(".")) {
      return Cells.number(cell);
    }
    var whole = new BigInteger(cell);
    return whole.bitLength() < Long.SIZE ? (Object) whole.longValue() : cell;
  }
}
