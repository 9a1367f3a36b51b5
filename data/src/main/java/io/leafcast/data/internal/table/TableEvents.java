package io.leafcast.data.internal.table;

import com.fasterxml.jackson.core.io.NumberOutput;
import io.leafcast.model.internal.values.Amount;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.model.internal.values.DecimalMark;
import io.leafcast.model.internal.values.RoundedNumbers;
import io.leafcast.schemas.internal.event.EventField;
import io.leafcast.schemas.internal.event.EventField.Kind;
import io.leafcast.schemas.internal.event.EventValues;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A table's rows as the values of events. A column becomes numbers only where that loses nothing,
 * so an event scores as its row does, whichever kind the model takes the column for.
 */
public final class TableEvents {
  private static final int DIGITS_OF_A_LONG = 18;
  private static final int DIGITS_OF_A_DOUBLE = 15;

  private final List<EventField> fields;
  private final int[] every;
  private long rowCount;

  public TableEvents(Table table) {
    this(table, column -> false);
  }

  /**
   * Reads the whole table, so that a row that cannot be read is found before any is sent.
   *
   * @param needsText the columns that must stay text even if all their cells are numbers
   */
  public TableEvents(Table table, IntPredicate needsText) {
    int columns = table.columns().size();
    boolean sparse = table.shape() == Table.Shape.SPARSE;
    every = IntStream.range(0, columns).toArray();
    var conventions = new FileConventions(table, every);
    var survey = new Survey(columns);
    IntStream.range(0, columns).filter(needsText).forEach(column -> survey.isText[column] = true);
    var parts = new ConcurrentLinkedQueue<Survey>();
    new ParallelRows<int[]>(
            () -> new int[1],
            () -> {
              var own = new Survey(columns);
              own.merge(survey);
              parts.add(own);
              return (batch, count) -> {
                batch.rows().forEach(row -> note(row, sparse, conventions, own));
                count[0] = batch.rows().size();
              };
            },
            0)
        .run(
            table,
            count -> {
              rowCount += count[0];
              return true;
            });
    parts.forEach(survey::merge);
    var found = new ArrayList<EventField>();
    for (int column = 0; column < columns; column++) {
      int digits = survey.hasFraction[column] ? DIGITS_OF_A_DOUBLE : DIGITS_OF_A_LONG;
      Kind number = survey.hasFraction[column] ? Kind.DOUBLE : Kind.LONG;
      boolean text = survey.isText[column] || survey.longestWhole[column] > digits;
      found.add(new EventField(table.columns().get(column), text ? Kind.TEXT : number, sparse));
    }
    fields = List.copyOf(found);
  }

  /** What each column's cells have shown. */
  private record Survey(boolean[] isText, boolean[] hasFraction, int[] longestWhole) {
    Survey(int columns) {
      this(new boolean[columns], new boolean[columns], new int[columns]);
    }

    void merge(Survey other) {
      for (int column = 0; column < isText.length; column++) {
        isText[column] |= other.isText[column];
        hasFraction[column] |= other.hasFraction[column];
        longestWhole[column] = Math.max(longestWhole[column], other.longestWhole[column]);
      }
    }
  }

  private void note(TableRow row, boolean sparse, FileConventions conventions, Survey into) {
    for (int column : columnsOf(row)) {
      String cell = row.cell(column);
      if (into.isText[column] || Cells.isMissing(cell)) {
        continue;
      }
      // As text, a rounded number is still an amount, and is still refused as a key or an id.
      if (!sparse && (mayBeGrouped(row, column, conventions) || RoundedNumbers.isRounded(cell))) {
        into.isText[column] = true;
      } else if (isFraction(cell)
          || (sparse
              && column > 0
              && !Cells.isPlainDecimal(cell)
              && Double.isFinite(Cells.number(cell)))) {
        into.hasFraction[column] = true;
      } else {
        into.isText[column] = !Cells.isPlainDecimal(cell);
        into.longestWhole[column] = Math.max(into.longestWhole[column], cell.length());
      }
    }
  }

  public long rowCount() {
    return rowCount;
  }

  public List<EventField> fields() {
    return fields;
  }

  /**
   * Returns the values of a row. Markers such as NA are kept in a text column, where they may be a
   * category.
   */
  public EventValues values(TableRow row) {
    int[] columns = columnsOf(row);
    @Nullable String[] values = new String[columns.length];
    for (int i = 0; i < values.length; i++) {
      Kind kind = fields.get(columns[i]).kind();
      String cell = row.cell(columns[i]);
      double binary = row.binary(columns[i]);
      if (kind == Kind.DOUBLE && Double.isFinite(binary)) {
        // A float's shortest digits would be read as another double.
        values[i] = NumberOutput.toString(binary, true);
      } else if (kind == Kind.TEXT ? !cell.isEmpty() : !Cells.isMissing(cell)) {
        values[i] = cell;
      }
    }
    return new EventValues(columns, values);
  }

  /** Whether the cell is one like 8.500, in a table that leaves its meaning to the model. */
  private static boolean mayBeGrouped(TableRow row, int column, FileConventions conventions) {
    String cell = row.cell(column);
    return cell.length() > 4
        && cell.charAt(cell.length() - 4) == '.'
        && Optional.ofNullable(Amount.parse(cell)).filter(Amount::isAmbiguous).isPresent()
        && cell.equals(row.written(column))
        && conventions.mark(row, column, DecimalMark.COMMA)
            != conventions.mark(row, column, DecimalMark.POINT);
  }

  private int[] columnsOf(TableRow row) {
    int[] present = row.present();
    return present == null ? every : present;
  }

  /**
   * Whether the cell is a fraction such as 0.5, 1.5E3 or 1e-5. The text 1e10 is not, since it may
   * be a hex id.
   */
  private static boolean isFraction(String cell) {
    if (cell.indexOf('.') < 0 && cell.indexOf('-', 1) < 0) {
      return false;
    }
    int exponent = Math.max(cell.indexOf('e'), cell.indexOf('E'));
    String mantissa = exponent < 0 ? cell : cell.substring(0, exponent);
    return Cells.isPlainDecimal(mantissa) && Double.isFinite(Cells.number(cell));
  }
}
