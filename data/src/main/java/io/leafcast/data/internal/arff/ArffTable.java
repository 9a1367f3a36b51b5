package io.leafcast.data.internal.arff;

import io.leafcast.LeafcastException;
import io.leafcast.data.internal.file.FileTable;
import io.leafcast.data.internal.file.TextFile;
import io.leafcast.data.internal.file.TextLines;
import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableRow;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A dense ARFF file. Its attributes name the columns, and their declared types are not used. */
public final class ArffTable {
  private static final Pattern START =
      Pattern.compile("(?i)(?:\\s*+%[^\\r\\n]*+)*+\\s*@relation\\s");

  /** Commas and white space both divide words, as they do in Weka. */
  private static final Pattern WORD =
      Pattern.compile(
          "(?s)(?<quote>['\"])(?<quoted>(?:\\\\.|(?!\\k<quote>).)*+)(?<closed>\\k<quote>)?"
              + "|[^\\x00- ,][^\\x00- ,{]*");

  private static final Pattern ESCAPE = Pattern.compile("(?s)\\\\(.)");
  private static final Map<String, String> CONTROLS = Map.of("n", "\n", "r", "\r", "t", "\t");

  private record Words(List<String> cells, String where) implements TableRow {
    @Override
    public String cell(int column) {
      return cells.get(column);
    }

    @Override
    public int size() {
      return TableRow.sizeOf(cells);
    }
  }

  private ArffTable() {}

  /** A long description in comments may fill all of the text that is known. */
  public static boolean begins(String text) {
    return START.matcher(text).lookingAt()
        || (text.lines().count() > 20
            && text.lines().allMatch(line -> line.isBlank() || line.startsWith("%"))
            && text.lines().anyMatch(line -> line.strip().equals("%")));
  }

  public static Table open(TextFile file) {
    try (var lines = new TextLines(file, Table.MAX_CELL)) {
      return new FileTable(
          file.name(),
          "ARFF" + file.encodingNote(),
          Table.Shape.HEADER,
          attributes(lines),
          0,
          () -> rows(file));
    }
  }

  private static Cursor rows(TextFile file) {
    var lines = new TextLines(file, Table.MAX_CELL);
    int width = attributes(lines).size();
    return new Cursor(() -> row(lines, width), lines::close);
  }

  private static @Nullable TableRow row(TextLines lines, int width) {
    List<String> words = words(lines, true);
    if (!words.isEmpty() && words.size() != width) {
      throw new LeafcastException(
          String.format(
              Locale.ROOT,
              "%s: the row of ARFF has %d values for %d attributes; write ? for a missing"
                  + " value, and quote one that holds a space",
              lines.where(),
              words.size(),
              width));
    }
    return words.isEmpty() ? null : new Words(words, lines.where());
  }

  /** Reads up to the first row, and returns the attributes' names. */
  private static List<String> attributes(TextLines lines) {
    var names = new LinkedHashSet<String>();
    for (List<String> words = words(lines, false); !words.isEmpty(); words = words(lines, false)) {
      String keyword = words.get(0).toLowerCase(Locale.ROOT);
      if (keyword.equals("@data") && words.size() == 1 && !names.isEmpty()) {
        return List.copyOf(names);
      }
      if (keyword.equals("@attribute") && words.size() > 2) {
        if (!names.add(words.get(1)) || names.size() > Table.MAX_COLUMNS) {
          throw new LeafcastException(
              lines.where()
                  + ": the attribute is named twice, or is past the limit of 100,000; remove it");
        }
      } else if (keyword.startsWith("@") && !keyword.equals("@relation")) {
        break;
      }
    }
    throw new LeafcastException(
        lines.where()
            + ": ARFF needs lines of @attribute NAME TYPE, and then @data; mend it, or save it as"
            + " CSV");
  }

  /** Returns the words of the next line that has any before its comment, and none at the end. */
  private static List<String> words(TextLines lines, boolean isRow) {
    var words = new ArrayList<String>();
    String line;
    while (words.isEmpty() && (line = lines.next()) != null) {
      for (Matcher word = WORD.matcher(line); word.find() && line.charAt(word.start()) != '%'; ) {
        if (isRow && words.isEmpty() && line.charAt(word.start()) == '{') {
          throw new LeafcastException(
              lines.where() + ": sparse ARFF is not read; save it as LibSVM or CSV");
        }
        String quoted = word.group("quoted");
        if (quoted != null && word.group("closed") == null) {
          throw new LeafcastException(lines.where() + ": a quote is not closed; mend the line");
        }
        words.add(quoted == null ? word.group() : unescaped(quoted).strip());
      }
    }
    return words;
  }

  private static String unescaped(String text) {
    return ESCAPE.matcher(text).replaceAll(found -> CONTROLS.getOrDefault(found.group(1), "$1"));
  }
}
