package io.leafcast.data.internal.libsvm;

import io.leafcast.LeafcastException;
import io.leafcast.data.internal.file.FileTable;
import io.leafcast.data.internal.file.ReadSettings;
import io.leafcast.data.internal.file.TextFile;
import io.leafcast.data.internal.file.TextLines;
import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableRow;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.values.Cells;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringTokenizer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Lines of a label and INDEX:VALUE pairs. A column is named f and its index as written, so 0-based
 * and 1-based files need no telling apart, and only the indices that occur are columns.
 */
public final class LibSvmTable {
  private static final int SAMPLED_CHARACTERS = 1 << 20;
  private static final int LONGEST_LINE = 64 << 20;

  private static final String WEIGHT = "weight";
  private static final int MAX_FEATURES = 1_000_000;

  /** The indices that stand for the label, the query id of a ranking file, and the weight. */
  private static final long LABEL_INDEX = -2;

  private static final long QID_INDEX = -1;
  private static final long WEIGHT_INDEX = Long.MAX_VALUE;

  private static final Map<Long, String> NAMES =
      Map.of(LABEL_INDEX, "label", QID_INDEX, "qid", WEIGHT_INDEX, WEIGHT);

  private static final String SPACES =
      IntStream.rangeClosed(0, ' ').mapToObj(Character::toString).collect(Collectors.joining());

  private static final Pattern FIRST_PAIR =
      Pattern.compile(
          "(?:\\h*(?:#.*|[-+.\\d]+)?\\h*\\R)*+\\h*(?:[^\\s:,;|\"]+\\h+|[-+.\\d]+:[.\\d]+"
              + " +)?(?:qid:\\S+\\h+)?\\d+:(?:[-+.\\deE]+|(?i:nan|-?inf))(?:\\s|$)");

  private final TextFile file;

  /** Whether lines begin with LABEL:WEIGHT. */
  private final boolean weighted;

  /** Whether the weights are a column. They are one only on request, lest they become a feature. */
  private final boolean showsWeights;

  /** A line's values by their indices, and the indices of all the table's columns. */
  private record SparseRow(Map<Long, String> values, long[] indices, String where)
      implements TableRow {
    @Override
    public String cell(int column) {
      return values.getOrDefault(indices[column], "0");
    }

    @Override
    public int[] present() {
      return values.keySet().stream()
          .mapToInt(index -> Arrays.binarySearch(indices, index))
          .toArray();
    }

    @Override
    public int size() {
      return TableRow.sizeOf(values.values());
    }
  }

  private LibSvmTable(TextFile file, Settings settings, Collection<String> expected) {
    this.file = file;
    boolean asked =
        settings.find(ColumnSettings.WEIGHT).filter(WEIGHT::equalsIgnoreCase).isPresent();
    weighted = settings.find(ReadSettings.LABEL_WEIGHTS).orElseGet(() -> hasWeights(file, asked));
    showsWeights = weighted && (asked || expected.contains(WEIGHT));
  }

  /**
   * Whether the text begins like LibSVM. A time of day in a tab-separated file looks like a pair,
   * so the whole line must consist of pairs.
   */
  public static boolean begins(String text) {
    Matcher pair = FIRST_PAIR.matcher(text);
    if (!pair.lookingAt()) {
      return false;
    }
    String rest = text.substring(pair.end() - 1).split("[#\r\n]", 2)[0].strip();
    String[] words = rest.split("\\s+", -1);
    return Arrays.stream(words, 0, words.length - (text.endsWith(rest) || rest.isEmpty() ? 1 : 0))
        .allMatch(word -> word.contains(":"));
  }

  public static Table open(TextFile file, Settings settings, Collection<String> expected) {
    var reader = new LibSvmTable(file, settings, expected);
    long[] indices = reader.indices();
    return new FileTable(
        file.name(),
        reader.format(),
        Table.Shape.SPARSE,
        Arrays.stream(indices).mapToObj(index -> NAMES.getOrDefault(index, "f" + index)).toList(),
        file.lines(),
        () -> reader.rows(indices));
  }

  /**
   * Tells lines that begin with LABEL:WEIGHT, as XGBoost reads them, from lines with no label. The
   * first pairs must have at most two keys, one of which cannot be an index, because it has a sign
   * or a point or comes again on its line. If the user asked for weights, two keys are proof
   * enough.
   */
  private static boolean hasWeights(TextFile file, boolean asked) {
    var labels = new HashSet<String>();
    boolean proven = asked;
    try (var lines = new TextLines(file, LONGEST_LINE)) {
      String line;
      for (int read = 0;
          read < SAMPLED_CHARACTERS && (line = lines.next()) != null;
          read += line.length() + 1) {
        List<String> words = words(line);
        int colon = words.isEmpty() ? -1 : words.get(0).indexOf(':');
        if (colon > 0 && !words.get(0).startsWith("qid:")) {
          String label = words.get(0).substring(0, colon);
          labels.add(label);
          proven |=
              label.matches("[-+]\\d+|[-+]?\\d+\\.\\d*")
                  || words.stream().skip(1).anyMatch(word -> word.startsWith(label + ":"));
        }
      }
    }
    return proven && !labels.isEmpty() && labels.size() <= 2;
  }

  private String format() {
    return !weighted
        ? "LibSVM"
        : showsWeights
            ? "LibSVM, with weights"
            : "LibSVM, without its weights; to use them, pass --weight weight";
  }

  private long[] indices() {
    var found = new HashSet<Long>();
    try (var lines = new TextLines(file, LONGEST_LINE)) {
      for (Map<Long, String> values = read(lines); !values.isEmpty(); values = read(lines)) {
        found.addAll(values.keySet());
        if (found.size() > MAX_FEATURES + (showsWeights ? 2 : 1)) {
          throw new LeafcastException(
              String.format(
                  Locale.ROOT,
                  "%s: more than the limit of %,d distinct indices; hash them into fewer",
                  lines.where(),
                  MAX_FEATURES));
        }
      }
    }
    return found.stream().mapToLong(index -> index).sorted().toArray();
  }

  private Cursor rows(long[] indices) {
    var lines = new TextLines(file, LONGEST_LINE);
    return new Cursor(
        () -> {
          Map<Long, String> values = read(lines);
          return values.isEmpty() ? null : new SparseRow(values, indices, lines.where());
        },
        lines::close);
  }

  /** Returns the words of a line, without its comment. */
  private static List<String> words(String line) {
    var words = new ArrayList<String>();
    for (var each = new StringTokenizer(line.split("#", 2)[0], SPACES); each.hasMoreTokens(); ) {
      words.add(each.nextToken());
    }
    return words;
  }

  /** Returns the values of the next line that is not blank, in its order, and none at the end. */
  private Map<Long, String> read(TextLines lines) {
    for (String line = lines.next(); line != null; line = lines.next()) {
      List<String> words = words(line);
      if (!words.isEmpty()) {
        return values(words, lines);
      }
    }
    return Map.of();
  }

  private Map<Long, String> values(List<String> words, TextLines at) {
    String[] first = words.get(0).split(":", 2);
    boolean hasLabel = weighted || first.length == 1;
    String weight = weighted && first.length > 1 ? first[1] : "1";
    if (Double.isNaN(Cells.number(weight))) {
      throw new LeafcastException(
          at.where() + ": " + UserText.quote(words.get(0)) + " is not LABEL:WEIGHT; mend the line");
    }
    var values = new LinkedHashMap<Long, String>(2 * words.size());
    values.put(LABEL_INDEX, hasLabel ? first[0] : "");
    words.subList(hasLabel ? 1 : 0, words.size()).forEach(pair -> add(pair, values, at));
    if (showsWeights) {
      values.put(WEIGHT_INDEX, weight);
    }
    return values;
  }

  private static void add(String pair, Map<Long, String> values, TextLines at) {
    int colon = pair.indexOf(':');
    String value = pair.substring(colon + 1);
    boolean query = pair.startsWith("qid:");
    boolean digits =
        colon > 0
            && colon < 19
            && pair.chars().limit(colon).allMatch(each -> each >= '0' && each <= '9');
    if (!query
        && (!digits
            || value.isEmpty()
            || (Double.isNaN(Cells.number(value)) && !Cells.isMissing(value)))) {
      throw new LeafcastException(
          at.where()
              + ": "
              + UserText.quote(pair)
              + " is not INDEX:NUMBER, as LibSVM has it; mend the line");
    }
    if (values.put(query ? QID_INDEX : Long.parseLong(pair, 0, colon, 10), value) != null) {
      throw new LeafcastException(
          at.where() + ": the index " + pair.substring(0, colon) + " stands twice; keep one");
    }
  }
}
