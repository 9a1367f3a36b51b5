package io.leafcast.data.internal.xlsx;

import io.leafcast.LeafcastException;
import io.leafcast.data.internal.csv.HeaderDetection;
import io.leafcast.data.internal.file.ReadSettings;
import io.leafcast.data.internal.file.ZipArchive;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableRow;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.values.DecimalMark;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/** One sheet, whose title and header are found as those of delimited text are. */
final class SheetTable implements Table {
  private static final int SAMPLED = 200;

  private final ZipArchive zip;
  private final int index;
  private final String sheet;

  /** The count of blank columns to the left of the table. */
  private final int margin;

  private final HeaderDetection header;
  private final List<String> columns;
  private final Shape shape;

  SheetTable(
      ZipArchive zip, int index, String sheet, Settings settings, Collection<String> expected) {
    this.zip = zip;
    this.index = index;
    this.sheet = "sheet " + UserText.quote(sheet);
    List<List<String>> sample = sample(zip, index);
    int width = sample.stream().mapToInt(List::size).max().orElse(0);
    int blank = sample.stream().mapToInt(SheetTable::leadingBlanks).min().orElse(0);
    sample.forEach(row -> row.addAll(Collections.nCopies(width - row.size(), "")));
    Optional<Boolean> given = settings.find(ReadSettings.HEADER);
    // With no header, a column's position is its name, so blank columns count.
    HeaderDetection whole = HeaderDetection.of(zip.name(), sample, given, expected);
    margin = whole.names() == null ? 0 : blank;
    header =
        margin == 0
            ? whole
            : HeaderDetection.of(
                zip.name(),
                sample.stream().map(row -> row.subList(blank, width)).toList(),
                given,
                expected);
    List<String> names = settings.all(ReadSettings.COLUMNS);
    columns = header.columns(zip.name(), names);
    shape = header.names() == null && names.isEmpty() ? Shape.NO_HEADER : Shape.HEADER;
  }

  /** Returns the sheet's first rows. */
  static List<List<String>> sample(ZipArchive zip, int index) {
    var sample = new ArrayList<List<String>>();
    try (var records = new SheetRecords(zip, index, zip.name())) {
      while (sample.size() < SAMPLED && records.next()) {
        sample.add(new ArrayList<>(records.cells()));
      }
    }
    return sample;
  }

  @Override
  public String name() {
    return zip.name();
  }

  @Override
  public String format() {
    return "Excel, " + sheet + header.note();
  }

  @Override
  public Shape shape() {
    return shape;
  }

  @Override
  public List<String> columns() {
    return columns;
  }

  @Override
  public Cursor rows() {
    var records = new SheetRecords(zip, index, name() + " " + sheet);
    for (int skipped = 0; skipped < header.recordsBeforeRows(); skipped++) {
      records.next();
    }
    return new Cursor(() -> records.next() ? row(records) : null, records::close);
  }

  private TableRow row(SheetRecords records) {
    var cells = new ArrayList<>(records.cells());
    int end = margin + columns.size();
    if (cells.size() > end || leadingBlanks(cells) < margin) {
      throw new LeafcastException(
          records.where()
              + ": a cell is outside the table's columns; give its column a name, or remove it");
    }
    cells.addAll(Collections.nCopies(end - cells.size(), ""));
    return new SheetRow(
        cells.subList(margin, end), records.numbers().get(margin, end), this, records.where());
  }

  /** {@code numbers} are the cells that the sheet holds as numbers, and not as text. */
  private record SheetRow(List<String> cells, BitSet numbers, Table source, String where)
      implements TableRow {
    @Override
    public String cell(int column) {
      return cells.get(column);
    }

    @Override
    public DecimalMark decimalMark(int column) {
      return numbers.get(column) ? DecimalMark.POINT : DecimalMark.UNKNOWN;
    }

    @Override
    public int size() {
      return TableRow.sizeOf(cells);
    }
  }

  private static int leadingBlanks(List<String> row) {
    return (int) row.stream().takeWhile(String::isEmpty).count();
  }
}
