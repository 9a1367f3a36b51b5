package io.leafcast.data.internal.csv;

import io.leafcast.LeafcastException;
import io.leafcast.data.internal.file.ReadSettings;
import io.leafcast.data.internal.file.TextFile;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableRow;
import io.leafcast.model.internal.values.Amount;
import io.leafcast.model.internal.values.DecimalMark;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One file of delimited text. */
public final class DelimitedTable implements Table {
  private final TextFile file;
  private final Dialect dialect;
  private final HeaderDetection detectedHeader;
  private final List<String> firstCells;

  /** Whether rows lack their last cells where those are blank. */
  private final boolean trimmed;

  private final boolean hasRowNames;
  private final int recordsBeforeRows;
  private final List<String> columns;
  private final Shape shape;
  private final DecimalMarks marks;
  private final boolean hasCommas;

  /** What a whole pass over the rows left out, once one has ended. */
  private volatile @Nullable String passedOver;

  private DelimitedTable(
      TextFile file,
      Dialect dialect,
      List<List<String>> sample,
      int skipped,
      Settings settings,
      Collection<String> expected) {
    this.file = file;
    this.dialect = dialect;
    Optional<Boolean> hasHeader = settings.find(ReadSettings.HEADER);
    List<List<String>> records =
        hasHeader.orElse(true) ? RowNames.withBlankName(sample, dialect.separator()) : sample;
    hasRowNames = !records.equals(sample);
    // Tools that strip the white space at the ends of lines take the last tabs with it.
    trimmed =
        dialect.separator() == '\t'
            && records.stream().noneMatch(record -> record.get(record.size() - 1).isEmpty());
    records = trimmed ? padded(records) : records;
    detectedHeader =
        HeaderDetection.of(
            file.name(), records, hasRowNames ? Optional.of(true) : hasHeader, expected);
    firstCells =
        records.stream()
            .skip(detectedHeader.recordsBeforeRows())
            .filter(record -> record.size() >= detectedHeader.width() && !Remarks.isRule(record))
            .map(record -> record.get(0))
            .toList();
    recordsBeforeRows = skipped + detectedHeader.recordsBeforeRows();
    List<String> given = settings.all(ReadSettings.COLUMNS);
    shape = detectedHeader.names() == null && given.isEmpty() ? Shape.NO_HEADER : Shape.HEADER;
    columns = detectedHeader.columns(file.name(), given);
    marks = new DecimalMarks(columns.size());
    hasCommas =
        dialect.separator() == ','
            ? sample.stream()
                .flatMap(List::stream)
                .anyMatch(cell -> cell.indexOf(',') >= 0 && Amount.parse(cell) != null)
            : file.mayHoldDecimalCommas();
  }

  public static DelimitedTable open(TextFile file, Settings settings, Collection<String> expected) {
    Optional<Character> declared = SeparatorDetection.declared(file);
    char separator =
        settings
            .find(ReadSettings.SEPARATOR)
            .or(() -> declared)
            .orElseGet(() -> SeparatorDetection.infer(file));
    var standard =
        new Dialect(
            separator,
            Dialect.Quotes.DOUBLED,
            separator == ' ' && SeparatorDetection.isAligned(file));
    Dialect dialect =
        standard.with(
            settings
                .find(ReadSettings.QUOTES)
                .map(style -> Dialect.Quotes.valueOf(style.toUpperCase(Locale.ROOT)))
                .orElseGet(() -> QuoteDetection.infer(file, standard)));
    int skipped = declared.isPresent() ? 1 : 0;
    List<List<String>> sample =
        DelimitedRecords.sample(file, dialect).stream().skip(skipped).toList();
    if (sample.isEmpty()) {
      try (var records = new DelimitedRecords(file, dialect)) {
        // The sample ends quietly at a record that cannot be read, and this says why.
        records.next();
      }
      throw new LeafcastException(file.name() + " is empty; it needs rows");
    }

    var table = new DelimitedTable(file, dialect, sample, skipped, settings, expected);
    boolean suspect =
        separator == ','
            ? sample.stream().flatMap(List::stream).anyMatch(DecimalMarks::isSuspect)
            : file.mayHoldDecimalCommas();
    if (suspect || settings.has(ReadSettings.DECIMAL)) {
      table.findDecimalMarks(settings.find(ReadSettings.DECIMAL));
    }
    return table;
  }

  @Override
  public String name() {
    return file.name();
  }

  @Override
  public String format() {
    if (passedOver == null) {
      try {
        forEach(row -> {});
      } catch (LeafcastException reportedWhenTheRowsAreRead) {
        return layout();
      }
    }
    return layout() + passedOver;
  }

  @Override
  public boolean mayHaveCommasInNumbers() {
    return hasCommas;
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
  public long expectedRows() {
    return file.lines();
  }

  @Override
  public Cursor rows() {
    var records = new DelimitedRecords(file, dialect);
    for (int skipped = 0; skipped < recordsBeforeRows; skipped++) {
      records.next();
    }
    var remarks = new Remarks(detectedHeader, firstCells);
    return new Cursor(() -> nextRow(records, remarks) ? new Line(records) : null, records::close);
  }

  private final class Line implements TableRow {
    private final List<String> cells;
    private final Map<Integer, String> padded;
    private final long line;
    private final int size;

    Line(DelimitedRecords records) {
      cells = records.cells();
      padded = records.padded();
      line = records.line();
      size = records.size();
    }

    @Override
    public String cell(int column) {
      return marks.plain(column, cells.get(column));
    }

    @Override
    public String written(int column) {
      return cells.get(column);
    }

    @Override
    public String verbatim(int column) {
      return padded.getOrDefault(column, cells.get(column));
    }

    @Override
    public DecimalMark decimalMark(int column) {
      return marks.given(column);
    }

    @Override
    public Table source() {
      return DelimitedTable.this;
    }

    @Override
    public String where() {
      return file.where(line);
    }

    @Override
    public int size() {
      return size;
    }
  }

  private String layout() {
    return dialect.note()
        + file.encodingNote()
        + marks.note()
        + detectedHeader.note()
        + (hasRowNames ? ", with row names in the first column" : "");
  }

  private boolean nextRow(DelimitedRecords records, Remarks remarks) {
    LeafcastException unlessFooter = null;
    while (records.next()) {
      List<String> cells = records.cells();
      if (trimmed) {
        pad(cells, columns.size());
      }
      boolean fits = cells.size() >= columns.size() && !hasCellsPast(columns.size(), cells);
      if (!remarks.passOver(cells, fits, records.followsGap())) {
        if (unlessFooter != null || !fits) {
          throw unlessFooter != null ? unlessFooter : ragged(records);
        }
        return true;
      }
      if (unlessFooter == null && remarks.inFooter()) {
        unlessFooter = ragged(records);
      }
    }
    passedOver = remarks.note();
    return false;
  }

  private static List<List<String>> padded(List<List<String>> sample) {
    int width = sample.stream().mapToInt(List::size).max().orElse(0);
    return sample.stream().map(record -> pad(new ArrayList<>(record), width)).toList();
  }

  /** A line with no tab at all is a title or a fault, and stays as it is. */
  private static List<String> pad(List<String> cells, int width) {
    while (cells.size() > 1 && cells.size() < width) {
      cells.add("");
    }
    return cells;
  }

  private void findDecimalMarks(Optional<String> given) {
    forEach(
        row -> {
          for (int column = 0; column < columns.size(); column++) {
            marks.add(column, row.cell(column));
          }
        });
    marks.decide(given);
  }

  private LeafcastException ragged(DelimitedRecords records) {
    int found = records.cells().size();
    return new LeafcastException(
        String.format(
            Locale.ROOT,
            "%s: the row has %d %s where %s %d (%s); %s",
            records.where(),
            found,
            found == 1 ? "cell" : "cells",
            detectedHeader.names() == null ? "most have" : "the header has",
            columns.size(),
            layout(),
            found > columns.size()
                ? "quote any cell that holds the separator, or pass --separator"
                : "complete the row or remove it"));
  }

  private static boolean hasCellsPast(int count, List<String> cells) {
    for (int cell = count; cell < cells.size(); cell++) {
      if (!cells.get(cell).isEmpty()) {
        return true;
      }
    }
    return false;
  }
}
