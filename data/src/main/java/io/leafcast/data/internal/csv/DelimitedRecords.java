package io.leafcast.data.internal.csv;

import static java.util.Objects.requireNonNull;

import de.siegmar.fastcsv.reader.AbstractBaseCsvCallbackHandler;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import io.leafcast.LeafcastException;
import io.leafcast.data.internal.file.DataFile;
import io.leafcast.data.internal.file.TextFile;
import io.leafcast.data.internal.table.Table;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * Reads the non-blank records of delimited text. Each has as many cells as were written, with none
 * added or dropped.
 */
final class DelimitedRecords implements AutoCloseable {
  private static final int SAMPLED = 200;

  /** The parser needs some character for a quote, and no text holds this one. */
  private static final char NO_QUOTE = '\uFFFE';

  private final TextFile file;
  private final CsvReader<List<String>> reader;
  private final Iterator<List<String>> records;
  private List<String> cells = new ArrayList<>();

  /** The current record's cells that had padding, with it and by their index. */
  private Map<Integer, String> padded = Map.of();

  private final boolean aligned;
  private long line = 1;
  private long lastLine;
  private int characters;
  private boolean followsGap;

  DelimitedRecords(TextFile file, Dialect dialect) {
    this.file = file;
    aligned = dialect.aligned();
    char separator = dialect.separator();
    reader =
        CsvReader.builder()
            .fieldSeparator(separator)
            .quoteCharacter(dialect.quotes() == Dialect.Quotes.NONE ? NO_QUOTE : '"')
            .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
            .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
            .allowUnclosedQuote(false)
            .trimWhitespacesAroundQuotes(separator != ' ')
            .maxBufferSize(2 * Table.MAX_CELL)
            .build(
                new Collector(),
                dialect.quotes() == Dialect.Quotes.BACKSLASH
                    ? new BackslashQuotes(file.reader(), separator)
                    : file.reader());
    records = reader.iterator();
  }

  /** Returns the first records, and stops without an error at one that cannot be read. */
  static List<List<String>> sample(TextFile file, Dialect dialect) {
    var sample = new ArrayList<List<String>>();
    try (var records = new DelimitedRecords(file, dialect)) {
      for (long cells = 0;
          sample.size() < SAMPLED && cells < Table.MAX_CELL && records.next();
          cells += records.cells.size()) {
        sample.add(List.copyOf(records.cells));
      }
    } catch (LeafcastException reportedWhenTheRowsAreRead) {
      return sample;
    }
    return sample;
  }

  boolean next() {
    try {
      while (records.hasNext()) {
        for (String cell : records.next()) {
          if (!cell.isEmpty()) {
            followsGap = line > lastLine + 1;
            lastLine = line;
            return true;
          }
        }
      }
      return false;
    } catch (UncheckedIOException failure) {
      throw DataFile.unreadable(file.name(), requireNonNull(failure.getCause()));
    } catch (CsvParseException failure) {
      throw explain(failure);
    }
  }

  /** Returns the cells of the current record, which a caller may keep. */
  List<String> cells() {
    return cells;
  }

  Map<Integer, String> padded() {
    return padded;
  }

  /** The count of the current record's cells and characters. */
  int size() {
    return cells.size() + characters;
  }

  long line() {
    return line;
  }

  /** Whether the current record begins more than a line below the start of the one before it. */
  boolean followsGap() {
    return followsGap;
  }

  String where() {
    return file.where(line);
  }

  @Override
  public void close() {
    DataFile.close(file.name(), reader);
  }

  private LeafcastException explain(CsvParseException failure) {
    if (failure.getCause() instanceof LeafcastException ours) {
      return ours;
    }
    Throwable cause = failure.getCause() == null ? failure : failure.getCause();
    if (String.valueOf(cause.getMessage()).contains("buffer size")) {
      return tooLarge(Table.MAX_CELL, "characters in a cell");
    }
    return new LeafcastException(
        where()
            + ": a quoted cell is not closed, or goes on after its closing quote; write a quote"
            + " inside a quoted cell as \"\", or name the file's style with --quotes",
        failure);
  }

  private LeafcastException tooLarge(int limit, String what) {
    return new LeafcastException(
        String.format(
            Locale.ROOT,
            "%s: more than the limit of %,d %s; look for a quote that is not closed",
            where(),
            limit,
            what));
  }

  private final class Collector extends AbstractBaseCsvCallbackHandler<List<String>> {
    @Override
    protected void handleBegin(long startingLine) {
      line = startingLine;
      characters = 0;
      padded = Map.of();
      cells = new ArrayList<>(cells.size());
    }

    @Override
    protected void handleField(int index, char[] buffer, int offset, int length, boolean quoted) {
      if (aligned && length == 0 && !quoted) {
        return;
      }
      characters += length;
      if (length > Table.MAX_CELL) {
        throw tooLarge(Table.MAX_CELL, "characters in a cell");
      }
      if (characters > Table.MAX_ROW) {
        throw tooLarge(Table.MAX_ROW, "characters in a row");
      }
      if (cells.size() == Table.MAX_COLUMNS) {
        throw tooLarge(Table.MAX_COLUMNS, "cells in a row");
      }
      int start = offset;
      int end = offset + length;
      while (start < end && isPadding(buffer[start])) {
        start++;
      }
      while (start < end && isPadding(buffer[end - 1])) {
        end--;
      }
      if (end - start < length && start < end) {
        padded = padded.isEmpty() ? new HashMap<>() : padded;
        padded.put(cells.size(), new String(buffer, offset, length));
      }
      cells.add(start == end ? "" : new String(buffer, start, end - start));
    }

    /** Joined files have byte-order marks inside, and old Windows tools end one with Ctrl-Z. */
    private static boolean isPadding(char letter) {
      return letter <= ' '
          || (letter > '~' && (letter == '\uFEFF' || Character.isSpaceChar(letter)));
    }

    @Override
    protected List<String> buildRecord() {
      return cells;
    }
  }
}
