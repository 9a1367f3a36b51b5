package io.leafcast.data.internal.csv;

import io.leafcast.LeafcastException;
import io.leafcast.WrongCallException;
import io.leafcast.data.internal.file.ReadSettings;
import io.leafcast.data.internal.file.TextFile;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.Table;
import io.leafcast.internal.messages.UserText;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** One file of delimited text. */
public final class DelimitedTable implements Table {
  private final TextFile file;
  private final char separator;
  private final HeaderDetection detectedHeader;

  /** Whether rows lack their last cells where those are blank. */
  private final boolean trimmed;

  private final int recordsBeforeRows;
  private final List<String> columns;
  private final Shape shape;
  private final DecimalMarks marks;

  private DelimitedTable(
      TextFile file,
      char separator,
      List<List<String>> sample,
      int skipped,
      Settings settings,
      Collection<String> expected) {
    this.file = file;
    this.separator = separator;
    // Tools that strip the white space at the ends of lines take the last tabs with it.
    trimmed =
        separator == '\t'
            && sample.stream().noneMatch(record -> record.get(record.size() - 1).isEmpty());
    detectedHeader =
        HeaderDetection.of(
            trimmed ? padded(sample) : sample, settings.find(ReadSettings.HEADER), expected);
    List<String> given = settings.all(ReadSettings.COLUMNS);
    List<String> header = detectedHeader.names();
    recordsBeforeRows = skipped + detectedHeader.titles() + (header == null ? 0 : 1);
    if (!given.isEmpty() && given.size() != detectedHeader.width()) {
      throw new WrongCallException(
          "--columns has "
              + given.size()
              + " names, but "
              + file.name()
              + " has "
              + detectedHeader.width()
              + " columns");
    }
    shape = header == null && given.isEmpty() ? Shape.NO_HEADER : Shape.HEADER;
    columns =
        names(
            !given.isEmpty()
                ? given
                : header != null ? header : Collections.nCopies(detectedHeader.width(), ""));
    marks = new DecimalMarks(columns.size());
  }

  public static DelimitedTable open(TextFile file, Settings settings, Collection<String> expected) {
    Optional<Character> declared = SeparatorDetection.declared(file);
    char separator =
        settings
            .find(ReadSettings.SEPARATOR)
            .or(() -> declared)
            .orElseGet(() -> SeparatorDetection.infer(file));
    int skipped = declared.isPresent() ? 1 : 0;
    List<List<String>> sample =
        DelimitedRecords.sample(file, separator).stream().skip(skipped).toList();
    if (sample.isEmpty()) {
      try (var records = new DelimitedRecords(file, separator)) {
        // The sample ends quietly at a record that cannot be read, and this says why.
        records.next();
      }
      throw new LeafcastException(file.name() + " is empty; it needs rows");
    }

    var table = new DelimitedTable(file, separator, sample, skipped, settings, expected);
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
    int titles = detectedHeader.titles();
    return "separated by "
        + SeparatorDetection.name(separator)
        + file.encodingNote()
        + marks.note()
        + (detectedHeader.names() == null ? ", with no header" : "")
        + (titles == 0 ? "" : ", after a title of " + titles + (titles == 1 ? " line" : " lines"));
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
    var records = new DelimitedRecords(file, separator);
    for (int skipped = 0; skipped < recordsBeforeRows; skipped++) {
      records.next();
    }
    return new Cursor() {
      @Override
      public boolean next() {
        while (records.next()) {
          List<String> cells = records.cells();
          if (trimmed) {
            pad(cells, columns.size());
          }
          if (cells.size() < columns.size() || hasCellsPast(columns.size(), cells)) {
            throw ragged(records);
          }
          // Files joined with cat repeat their header.
          if (columns.size() == 1
              || !cells.subList(0, columns.size()).equals(detectedHeader.names())) {
            return true;
          }
        }
        return false;
      }

      @Override
      public String cell(int column) {
        return marks.plain(column, records.cells().get(column));
      }

      @Override
      public String where() {
        return records.where();
      }

      @Override
      public void close() {
        records.close();
      }
    };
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
    try (Cursor rows = rows()) {
      while (rows.next()) {
        for (int column = 0; column < columns.size(); column++) {
          marks.add(column, rows.cell(column));
        }
      }
    }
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
            format(),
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

  /** A column with no name, such as the index that pandas writes, is named by its position. */
  private List<String> names(List<String> header) {
    var names = new LinkedHashSet<String>();
    for (String cell : header) {
      String name = cell.isEmpty() ? ColumnNames.ofPosition(names.size()) : cell;
      while (cell.isEmpty() && header.contains(name)) {
        name += "_";
      }
      if (!names.add(name)) {
        throw new LeafcastException(
            file.name()
                + ": two columns are named "
                + UserText.quote(name)
                + "; rename one, or pass --no-header if the first row holds values");
      }
    }
    return List.copyOf(names);
  }
}
