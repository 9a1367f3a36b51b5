package io.leafcast.data.internal.xlsx;

import io.leafcast.LeafcastException;
import io.leafcast.data.internal.file.DataFile;
import io.leafcast.data.internal.file.ZipArchive;
import io.leafcast.data.internal.table.Table;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.jspecify.annotations.Nullable;

/** One pass over the rows of a sheet that are not blank. A row ends at its last filled cell. */
final class SheetRecords implements AutoCloseable {
  private final String name;
  private final ReadableWorkbook workbook;
  private final Iterator<Row> rows;
  private final SheetCells texts;
  private final List<String> cells = new ArrayList<>();
  private final BitSet numbers = new BitSet();
  private int number;

  /**
   * The first formula with no result. That looks like a result of empty text, so it is a fault only
   * in a sheet where no formula has one, as when a library wrote it.
   */
  private @Nullable String uncomputed;

  private boolean computed;

  SheetRecords(ZipArchive zip, int sheet, String name) {
    this.name = name;
    workbook = open(zip);
    texts = new SheetCells(workbook.isDate1904());
    try {
      rows = workbook.getSheet(sheet).orElseThrow().openStream().iterator();
    } catch (IOException | RuntimeException failure) {
      close();
      throw unreadable(name, failure);
    }
  }

  static ReadableWorkbook open(ZipArchive zip) {
    boolean styled =
        zip.members().stream().anyMatch(part -> part.matches("(?i).*styles\\d*\\.xml"));
    try {
      return new ReadableWorkbook(zip.path().toFile(), new ReadingOptions(styled, false));
    } catch (IOException | RuntimeException failure) {
      throw unreadable(zip.name(), failure);
    }
  }

  boolean next() {
    cells.clear();
    numbers.clear();
    try {
      while (cells.isEmpty() && rows.hasNext()) {
        Row row = rows.next();
        number = row.getRowNum();
        for (Cell cell : row) {
          if (cell != null) {
            add(cell);
          }
        }
      }
    } catch (LeafcastException ours) {
      throw ours;
    } catch (RuntimeException failure) {
      throw unreadable(name + " after row " + number, failure);
    }
    if (cells.isEmpty() && uncomputed != null && !computed) {
      throw new LeafcastException(
          uncomputed
              + " has no saved result; open the workbook in a spreadsheet, and save it again");
    }
    return !cells.isEmpty();
  }

  /** Returns the cells of the current row, which are valid until the next is read. */
  List<String> cells() {
    return cells;
  }

  /** The current row's cells that the sheet holds as numbers, and not as text. */
  BitSet numbers() {
    return numbers;
  }

  String where() {
    return name + " row " + number;
  }

  @Override
  public void close() {
    DataFile.close(name, workbook);
  }

  private void add(Cell cell) {
    String formula = cell.getFormula();
    computed |= formula != null && cell.getValue() != null;
    if (uncomputed == null
        && formula != null
        && cell.getValue() == null
        && !formula.contains("\"\"")) {
      uncomputed = where() + ": the formula in " + cell.getAddress();
    }
    String text = texts.text(cell);
    if (text.length() > Table.MAX_CELL || cell.getColumnIndex() >= Table.MAX_COLUMNS) {
      throw new LeafcastException(
          where() + ": a cell is longer, or further right, than a sheet allows; remove it");
    }
    if (!text.isEmpty()) {
      cells.addAll(Collections.nCopies(cell.getColumnIndex() - cells.size(), ""));
      numbers.set(cells.size(), cell.getValue() instanceof BigDecimal);
      cells.add(text);
    }
  }

  private static LeafcastException unreadable(String place, Exception failure) {
    return new LeafcastException(
        "cannot read "
            + place
            + ": the workbook is damaged, or of an unusual kind; save it again as .xlsx or CSV",
        failure);
  }
}
