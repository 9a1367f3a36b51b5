package io.leafcast.data.internal.records;

import com.fasterxml.jackson.core.io.NumberOutput;
import io.leafcast.LeafcastException;
import io.leafcast.data.internal.file.DataFile;
import io.leafcast.data.internal.file.FileTable;
import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableRow;
import io.leafcast.model.internal.values.DecimalMark;
import io.leafcast.model.internal.values.RoundedNumbers;
import io.leafcast.model.internal.values.Vocabulary;
import io.leafcast.schemas.internal.bytes.MalformedException;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.CountedDuration;
import io.leafcast.schemas.internal.event.FieldPaths;
import io.leafcast.schemas.internal.event.FieldSelector;
import io.leafcast.schemas.internal.event.FieldSink;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Nested records as a table, whose columns have the dotted names that events' fields have. */
public final class RecordTable {
  private RecordTable() {}

  /** What one pass over records found: their count, and the dotted names of their values. */
  public record Survey(long rows, List<String> columns) implements Serializable {}

  /** Reads all records once to learn the columns, since each may have other fields. */
  public static Table open(String name, String format, RecordSource.Opener opener) {
    Survey found = survey(name, opener);
    if (found.columns().isEmpty()) {
      throw new LeafcastException(name + " has no records with fields; it needs rows");
    }
    return of(name, format, found.columns(), opener, found.rows());
  }

  /** Records whose columns are known. {@code rows} is 0 where they have not been counted. */
  public static Table of(
      String name, String format, List<String> columns, RecordSource.Opener opener, long rows) {
    return new FileTable(
        name,
        format,
        Table.Shape.RECORDS,
        columns,
        rows,
        () -> pass(name, opener, FieldPaths.of(columns), columns.size()));
  }

  public static Survey survey(String name, RecordSource.Opener opener) {
    var names = new FieldNames();
    try (Cursor rows = pass(name, opener, names, 0)) {
      return new Survey(rows.skipAll(), names.names());
    }
  }

  private static Cursor pass(
      String name, RecordSource.Opener opener, FieldSelector selector, int columns) {
    try {
      RecordSource source = opener.open();
      return new Cursor(
          () -> new Fields(columns).read(name, source, selector),
          () -> DataFile.close(name, source));
    } catch (IOException failure) {
      throw DataFile.unreadable(name, failure);
    }
  }

  private static final class Fields implements TableRow, FieldSink {
    /**
     * The cells as text. An entry is null for a double, which is formatted only when it is asked
     * for.
     */
    private final @Nullable String[] cells;

    /** An entry is null where the cell tells all. */
    private final @Nullable String[] verbatim;

    private final double[] binary;

    /** An entry is null where the record leaves the field out. */
    private final @Nullable DecimalMark[] marks;

    private String where = "";

    Fields(int columns) {
      cells = new String[columns];
      verbatim = new String[columns];
      binary = new double[columns];
      marks = new DecimalMark[columns];
      Arrays.fill(cells, "");
      Arrays.fill(binary, Double.NaN);
    }

    /** Fills itself from the next record, or returns null at the end. */
    @Nullable Fields read(String name, RecordSource source, FieldSelector selector) {
      try {
        boolean found = source.next(selector, this);
        where = source.where();
        return found ? this : null;
      } catch (BadEventException | MalformedException bad) {
        throw new LeafcastException(source.where() + ": " + bad.getMessage(), bad);
      } catch (IOException failure) {
        throw DataFile.unreadable(name, failure);
      }
    }

    @Override
    public int size() {
      return TableRow.sizeOf(Arrays.asList(cells));
    }

    @Override
    public String cell(int column) {
      String cell = cells[column];
      return cell != null
          ? cell
          : Vocabulary.withoutExponent(NumberOutput.toString(binary[column], true));
    }

    @Override
    public String verbatim(int column) {
      return Objects.requireNonNullElseGet(verbatim[column], () -> cell(column));
    }

    @Override
    public DecimalMark decimalMark(int column) {
      return Objects.requireNonNullElse(marks[column], DecimalMark.UNKNOWN);
    }

    @Override
    public boolean isAbsent(int column) {
      return marks[column] == null;
    }

    @Override
    public double binary(int column) {
      return binary[column];
    }

    @Override
    public String where() {
      return where;
    }

    /** Treats every field as a category, so that dates and times arrive as ISO 8601 text. */
    @Override
    public boolean isCategory(int field) {
      return true;
    }

    @Override
    public boolean isTime(int field) {
      return true;
    }

    @Override
    public void setMissing(int field) {
      put(field, "", false);
    }

    @Override
    public void setText(int field, String text) {
      put(field, text.strip(), false);
      verbatim[field] = text;
    }

    @Override
    public void setDecimal(int field, String literal) {
      put(field, Vocabulary.withoutExponent(literal), true);
      verbatim[field] = RoundedNumbers.isRounded(literal) ? literal : null;
    }

    @Override
    public void setDuration(int field, CountedDuration duration) {
      put(field, duration.toString(), false);
      verbatim[field] = Long.toString(duration.count());
    }

    @Override
    public void setLong(int field, long value) {
      put(field, Long.toString(value), true);
    }

    @Override
    public void setDouble(int field, double value) {
      put(field, null, true);
      verbatim[field] = RoundedNumbers.isRounded(value) ? NumberOutput.toString(value, true) : null;
      binary[field] = value;
    }

    @Override
    public void setFloat(int field, float value) {
      setDecimal(field, NumberOutput.toString(value, true));
      binary[field] = value;
    }

    @Override
    public void setBoolean(int field, boolean value) {
      put(field, Boolean.toString(value), false);
    }

    private void put(int field, @Nullable String cell, boolean number) {
      cells[field] = cell;
      marks[field] = number ? DecimalMark.POINT : DecimalMark.UNKNOWN;
    }
  }
}
