package io.leafcast.data.internal.binding;

import io.leafcast.LeafcastException;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.FileConventions;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableRow;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.model.internal.values.RoundedNumbers;
import io.leafcast.model.internal.values.ValueRules;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.NameMatcher;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Feeds a table's cells to a model's {@link FeatureRow}, matching columns to fields by name. */
public final class RowBinding {
  private final FeatureRow own;
  private final Table table;
  private final int[] columnOfField;
  private final int[] fieldOfColumn;
  private final int[] boundFields;

  /** By field, the columns that hold its tags one by one. */
  private final Map<Integer, int[]> tagItems = new HashMap<>();

  private final FileConventions conventions;
  private final FileCurrencies currencies = new FileCurrencies();
  private final boolean isOfThirdEdition;

  /** The columns that only an array of the wrong length fills. */
  private final int[] surplus;

  /** Fails if the table has none of the model's columns. */
  public RowBinding(Table table, FeatureRow row) {
    own = row;
    isOfThirdEdition = row.features().rules().isAtLeast(ValueRules.Edition.THIRD);
    this.table = table;
    var names = new ColumnNames(table);
    List<@Nullable String> fields = row.fieldNames();
    columnOfField = NameMatcher.match(fields, table.columns());
    fieldOfColumn = new int[table.columns().size()];
    Arrays.fill(fieldOfColumn, ColumnNames.ABSENT);
    conventions =
        new FileConventions(
            table,
            IntStream.range(0, row.labelField())
                .filter(row::isNumber)
                .map(field -> columnOfField[field])
                .filter(column -> column != ColumnNames.ABSENT)
                .toArray());
    surplus =
        row.features().rules().arrayLengths().entrySet().stream()
            .mapToInt(array -> names.find(array.getKey() + "." + array.getValue()))
            .filter(column -> column != ColumnNames.ABSENT)
            .toArray();
    var absent = new ArrayList<String>();
    for (int field = 0; field < row.labelField(); field++) {
      String name = fields.get(field);
      int column = columnOfField[field];
      if (name != null) {
        int[] items = row.itemField(field) < 0 ? new int[0] : names.items(name);
        if (items.length > 0) {
          tagItems.put(field, items);
        }
        if (column != ColumnNames.ABSENT) {
          fieldOfColumn[column] = field;
        } else if (items.length == 0) {
          absent.add(name);
        }
      }
    }
    if (absent.size() == row.features().fields().size()
        && !(table.shape() == Table.Shape.SPARSE && row.features().absentIsZero())) {
      throw new LeafcastException(
          table.name()
              + " has none of the model's columns ("
              + UserText.list(absent)
              + "); "
              + (table.shape() == Table.Shape.NO_HEADER
                  ? "it has no header, so name its columns with --columns"
                  : "its own are " + UserText.list(table.columns())));
    }
    // A column that a sparse row leaves out stays absent, as in the event that send makes of it.
    boundFields =
        IntStream.range(
                table.shape() == Table.Shape.SPARSE ? row.labelField() : 0, columnOfField.length)
            .filter(field -> columnOfField[field] != ColumnNames.ABSENT)
            .toArray();
  }

  /** Fails if the table has none of the model's columns, as the constructor does. */
  public static void requireAnyColumn(Table table, FeatureRow row) {
    new RowBinding(table, row);
  }

  /** The table's column for the label, or {@link ColumnNames#ABSENT}. */
  public int labelColumn() {
    return columnOfField[own.labelField()];
  }

  /** Says where the rows so far were read by other conventions than the training file's. */
  List<String> conventionWarnings() {
    return conventions.warnings();
  }

  /** The table's column for a field, or {@link ColumnNames#ABSENT}. */
  int column(int field) {
    return columnOfField[field];
  }

  /** Whether the table has a field, whole or item by item. */
  boolean has(int field) {
    return columnOfField[field] != ColumnNames.ABSENT || tagItems.containsKey(field);
  }

  /** The table's column for the weight, or {@link ColumnNames#ABSENT}. */
  int weightColumn() {
    return columnOfField[own.weightField()];
  }

  /** Fills the row from a table's row. The result is valid until the next call. */
  public FeatureRow read(TableRow cells) {
    return read(cells, own);
  }

  /** Fills another row of the same layout from a table's row. */
  FeatureRow read(TableRow cells, FeatureRow row) {
    row.clear();
    try {
      int[] present = cells.present();
      if (present != null) {
        for (int column : present) {
          set(row, fieldOfColumn[column], cells);
        }
      }
      for (int field : boundFields) {
        set(row, field, cells);
      }
      if (!tagItems.isEmpty()) {
        setTagItems(row, cells);
      }
    } catch (BadEventException bad) {
      throw refusal(cells, bad);
    }
    for (int column : surplus) {
      if (!cells.cell(column).isEmpty()) {
        throw new LeafcastException(
            cells.where()
                + ": "
                + table.columns().get(column)
                + " makes its array longer than the model's; give the model's own items");
      }
    }
    try {
      row.finish();
    } catch (BadEventException bad) {
      throw new LeafcastException(cells.where() + ": " + bad.getMessage(), bad);
    }
    return row;
  }

  /** Sets one field, and fails with the row's place if the model cannot read it. */
  void require(FeatureRow row, int field, TableRow cells) {
    try {
      set(row, field, cells);
    } catch (BadEventException bad) {
      throw refusal(cells, bad);
    }
  }

  private static LeafcastException refusal(TableRow cells, BadEventException bad) {
    return new LeafcastException(
        cells.where() + ": " + bad.getMessage() + advice(String.valueOf(bad.getMessage())), bad);
  }

  private void setTagItems(FeatureRow row, TableRow cells) {
    tagItems.forEach(
        (field, items) ->
            IntStream.of(items)
                .forEach(item -> row.setText(row.itemField(field), cells.cell(item))));
  }

  /** Hands one cell to the row, with what the table knows of how it is written. */
  void set(FeatureRow row, int field, TableRow cells) {
    if (field == ColumnNames.ABSENT) {
      return;
    }
    int place = columnOfField[field];
    double binary = cells.binary(place);
    if (!Double.isNaN(binary) && !row.isCategory(field) && field != row.idField()) {
      row.setDouble(field, binary);
      return;
    }
    if (needsCount(cells, place)
        || (field == row.idField() && RoundedNumbers.isRounded(cells.verbatim(place)))) {
      row.setText(field, cells.verbatim(place));
      return;
    }
    if (field >= row.labelField() || row.features().rules().legacy()) {
      row.setText(field, cells.cell(place));
      return;
    }
    if (cells.isAbsent(place)) {
      return;
    }
    Column column = row.features().columns().get(field);
    String written = cells.written(place);
    if (column instanceof Column.Numeric numbers) {
      row.setAmount(field, written, conventions.mark(cells, place, numbers.format().mark()));
      if (isOfThirdEdition && numbers.format().units().isEmpty()) {
        currencies.requireOne(numbers.name(), written, cells);
      }
    } else if (column instanceof Column.Time time) {
      row.setTime(field, written, conventions.order(cells, place, time.format().order()));
    } else {
      row.setText(field, category(row, field, cells));
    }
  }

  /** A category is as it is written, unless it is only known as a plain number, as 1,234 may be. */
  @SuppressWarnings("ReferenceEquality") // A cell that was not rewritten is the same object.
  String category(FeatureRow row, int field, TableRow cells) {
    String written = cells.written(columnOfField[field]);
    String verbatim = cells.verbatim(columnOfField[field]);
    if (verbatim != written && row.needsVerbatim(field, verbatim)) {
      return verbatim;
    }
    String plain = cells.cell(columnOfField[field]);
    return written == plain || row.knows(field, written) || !row.knows(field, plain)
        ? written
        : plain;
  }

  /** Whether the file holds a duration as a count, which models of earlier rules read as it is. */
  boolean needsCount(TableRow cells, int place) {
    return !isOfThirdEdition
        && cells.written(place).startsWith("PT")
        && Cells.isPlainDecimal(cells.verbatim(place));
  }

  private static String advice(String refusal) {
    if (refusal.endsWith(" as text")) {
      return "";
    }
    if (refusal.matches("\"[^\"]*\\d,\\d[^\"]*\".* is not a number.*")) {
      return "; say what its comma means with --decimal";
    }
    if (refusal.matches(".* (month first|other dates do)") || refusal.contains(" is not a time")) {
      return "; say how it is written with --time-format, as in day-first, month-first, dd.MM.yyyy,"
          + " or excel for a spreadsheet's serial numbers";
    }
    return "; mend the cell, or leave it blank";
  }
}
