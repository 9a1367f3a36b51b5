package io.leafcast.trainer.internal.export;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import io.leafcast.ProgressListener;
import io.leafcast.WrongCallException;
import io.leafcast.data.internal.binding.AbsentColumns;
import io.leafcast.data.internal.binding.RowBinding;
import io.leafcast.data.internal.file.ReadSettings;
import io.leafcast.data.internal.parquet.ParquetOutput;
import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.SettingGroup;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.settings.ValueSettings;
import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.Table;
import io.leafcast.history.internal.files.HistorySettings;
import io.leafcast.importer.internal.FeatureDefinitions;
import io.leafcast.internal.files.AtomicFile;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.expression.ExpressionCompiler;
import io.leafcast.model.internal.expression.Formula;
import io.leafcast.model.internal.features.FeatureLayout;
import io.leafcast.model.internal.file.ModelFile;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.model.internal.values.MissingValues;
import io.leafcast.schemas.internal.score.Score;
import io.leafcast.trainer.internal.dataset.PreparedRows;
import io.leafcast.trainer.internal.dataset.SplitSettings;
import io.leafcast.trainer.internal.dataset.TrainingInput;
import io.leafcast.trainer.internal.derive.SqlSource;
import io.leafcast.trainer.internal.maturity.LabelMaturity;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes a table with its derived fields and its history features, and their definitions beside it.
 *
 * <p>Names keep only letters, digits, underscores and dots. The column of {@code --label-time} is
 * left out, since it would give the label away. In CSV, text that a spreadsheet would run as a
 * formula gets an apostrophe before it, which the import takes off again.
 */
public final class FeatureExport {
  public static final List<SettingGroup> SETTINGS =
      List.of(
          ColumnSettings.ALL,
          ValueSettings.FOR_TRAINING,
          SettingGroup.of("Derived fields and times", SqlSource.SETTING, SplitSettings.TIME_COLUMN),
          HistorySettings.FOR_TRAINING,
          ReadSettings.GROUP,
          AbsentColumns.GROUP);

  private final PreparedRows prepared;
  private final Table table;

  /** By the names in the file, the table's columns. */
  private final Map<String, Integer> columns = new LinkedHashMap<>();

  /** The columns that are written as the numbers which a model reads. */
  private final List<Column> numbers;

  private long rows;

  private interface RowWriter {
    void write(List<@Nullable Object> cells) throws IOException;
  }

  /** What was written. */
  public record Written(long rows, int features, Path definitions) {}

  private FeatureExport(PreparedRows prepared, Settings settings) {
    this.prepared = prepared;
    table = prepared.table().whole();
    numbers =
        Stream.concat(
                prepared.inputs().stream(),
                prepared.formulas().stream()
                    .filter(formula -> !formula.givesText())
                    .map(formula -> new Column.Numeric(formula.name())))
            .filter(Column.Numeric.class::isInstance)
            .distinct()
            .toList();
    for (int column = 0; column < table.columns().size(); column++) {
      if (settings.all(HistorySettings.LABEL_TIME).stream()
          .anyMatch(table.columns().get(column)::equalsIgnoreCase)) {
        // It would give the label away.
        continue;
      }
      String safe = FeatureDefinitions.safeName(table.columns().get(column));
      for (int copy = 1;
          columns.putIfAbsent(copy == 1 ? safe : safe + "_" + copy, column) != null; ) {
        copy++;
      }
    }
  }

  public static Path definitionsOf(Path file) {
    return file.resolveSibling(file.getFileName() + ".features");
  }

  /**
   * The file's name says whether it is Parquet or CSV. A repeated event is left out, as in
   * training.
   */
  public static Written write(Table data, Settings given, Path file, ProgressListener listener) {
    String format = file.toString().replaceFirst(".*\\.", "").toLowerCase(Locale.ROOT);
    if (!format.matches("parquet|csv")) {
      throw new WrongCallException(
          "the file's name must end in .parquet or .csv, and not be "
              + UserText.quote(file.toString()));
    }
    Settings settings = given.with(HistorySettings.ID_FIELD, HistorySettings.idField(given, data));
    var export =
        new FeatureExport(
            new PreparedRows(TrainingInput.local(data, null), true, settings, listener), settings);
    HistoryDefinition history = export.prepared.history();
    int features =
        export.prepared.formulas().size() + (history == null ? 0 : history.features().size());
    if (features == 0) {
      throw new WrongCallException(
          "there are no features to add; pass --history-by, --history or --derive");
    }
    listener.progress("Writing", 0);
    AtomicFile.write(
        file,
        out -> {
          if (format.equals("csv")) {
            export.writeCsv(out);
          } else {
            export.writeParquet(out);
          }
        });
    AtomicFile.write(definitionsOf(file), ModelFile.write(export.definitions(settings, format)));
    return new Written(export.rows, features, definitionsOf(file));
  }

  private void writeCsv(OutputStream out) throws IOException {
    CsvWriter csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(out);
    csv.writeRecord(columns.keySet());
    writeRows(
        cells ->
            csv.writeRecord(
                cells.stream()
                    .map(
                        cell ->
                            cell instanceof Double number
                                ? ExpressionCompiler.spelled(number)
                                : cell == null ? null : FeatureDefinitions.inert(cell.toString()))
                    .toList()));
    csv.flush();
  }

  private void writeParquet(OutputStream out) throws IOException {
    var areNumbers = new LinkedHashMap<String, Boolean>();
    List<String> names = numbers.stream().map(Column::name).toList();
    columns.forEach(
        (name, column) ->
            areNumbers.put(
                name,
                names.contains(table.columns().get(column))
                    || table.columns().get(column).equals(prepared.label().column())));
    try (var parquet = new ParquetOutput(out, areNumbers)) {
      writeRows(parquet::write);
    }
  }

  /** The label is 1 or 0. */
  private void writeRows(RowWriter writer) throws IOException {
    List<String> names = numbers.stream().map(Column::name).toList();
    int[] slots = table.columns().stream().mapToInt(names::indexOf).toArray();
    int label = table.columns().indexOf(prepared.label().column());
    var missing = new MissingValues(prepared.rules());
    RowBinding binding =
        numbers.isEmpty()
            ? null
            : new RowBinding(
                table,
                new FeatureLayout(new Features(numbers, false, List.of(), prepared.rules()), null)
                    .newRow(null));
    try (Cursor cursor = table.rows().filter(Long.MAX_VALUE, row -> !row.isRepeat())) {
      for (; cursor.next(); rows++) {
        double[] read = binding == null ? new double[0] : binding.read(cursor.row()).slots();
        var cells = new ArrayList<@Nullable Object>(slots.length);
        for (int column : columns.values()) {
          String text = cursor.row().written(column);
          int outcome =
              column == label ? prepared.label().read(cursor.row().cell(column)) : Score.NO_LABEL;
          double number =
              outcome != Score.NO_LABEL
                  ? outcome
                  : slots[column] < 0 ? Double.NaN : read[slots[column]];
          cells.add(
              !Double.isNaN(number)
                  ? (Object) number
                  : slots[column] >= 0
                          || column == label
                          || (missing.has(text) && !text.equals("NA"))
                      ? null
                      : text);
        }
        writer.write(cells);
      }
    }
  }

  private ModelDefinition definitions(Settings settings, String format) {
    var all = new LinkedHashMap<String, Column>();
    numbers.forEach(column -> all.put(column.name(), column));
    HistoryDefinition history = prepared.history();
    Stream.concat(
            Formula.namesOf(prepared.formulas()).stream(),
            history == null ? Stream.empty() : history.names().stream())
        .forEach(name -> all.putIfAbsent(name, new Column.Text(name, false, null)));
    var parameters = new HashMap<>(Map.of(FeatureDefinitions.EXPORTED, format));
    columns.forEach(
        (name, column) -> {
          if (!name.equals(table.columns().get(column))) {
            parameters.put(FeatureDefinitions.RENAMED + name, table.columns().get(column));
          }
        });
    Map.of(
            "idField",
            HistorySettings.ID_FIELD,
            "timeColumn",
            SplitSettings.TIME_COLUMN,
            "unlabelled",
            HistorySettings.UNLABELLED,
            "derive",
            SqlSource.SETTING)
        .forEach(
            (parameter, setting) -> {
              if (settings.has(setting)) {
                parameters.put(parameter, String.join("\n", settings.all(setting)));
              }
            });
    if (settings.has(HistorySettings.LABEL_TIME)) {
      parameters.put(
          "labelWait",
          Spans.text(
              LabelMaturity.of(prepared.table(), rows, prepared.label(), prepared.time(), settings)
                  .suggestedWait()));
    }
    return ModelDefinition.withoutTrees(
        new Features(List.copyOf(all.values()), false, List.of(), prepared.rules(), history)
            .withFormulas(prepared.formulas()),
        prepared.label(),
        Provenance.UNKNOWN.withParameters(parameters));
  }
}
