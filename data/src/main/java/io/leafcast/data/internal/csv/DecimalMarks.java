package io.leafcast.data.internal.csv;

import io.leafcast.model.internal.values.Amount;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.model.internal.values.DecimalMark;
import java.util.BitSet;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * How each column of delimited text writes its numbers. A column is rewritten only where the file
 * proves what its commas mean: 1,234 alone could be either, and is left for {@code --decimal}.
 * Labels, weights and models of formats 1 to 3 get the rewritten cells.
 */
final class DecimalMarks {
  private static final String GROUPS = "[1-9]\\d{0,2}(?:%s\\d{3})+";
  private static final Pattern COMMA =
      Pattern.compile(
          "[-+]?(?:\\d*|" + GROUPS.formatted("[.'\\h]") + ")(?:,\\d+)?(?:[eE][-+]?\\d+)?");
  private static final Pattern POINT =
      Pattern.compile("[-+]?(?:\\d*|" + GROUPS.formatted(",") + ")(?:\\.\\d*)?(?:[eE][-+]?\\d+)?");
  private static final int LONGEST_NUMBER = 40;
  private static final double MOSTLY = 0.9;

  /**
   * Counts for each column: its cells, those that parse with each decimal mark, and the numbers
   * that contain a comma.
   */
  private final long[] cells;

  private final long[] asComma;
  private final long[] asPoint;
  private final long[] commas;
  private final BitSet rewritten = new BitSet();
  private boolean decimalComma;
  private boolean isGiven;

  DecimalMarks(int columns) {
    cells = new long[columns];
    asComma = new long[columns];
    asPoint = new long[columns];
    commas = new long[columns];
  }

  static boolean isSuspect(String cell) {
    return cell.indexOf(',') >= 0 && (reads(COMMA, cell) || reads(POINT, cell));
  }

  void add(int column, String cell) {
    if (!Cells.isMissing(cell)) {
      cells[column]++;
      asComma[column] += reads(COMMA, cell) ? 1 : 0;
      asPoint[column] += reads(POINT, cell) ? 1 : 0;
      commas[column] += isSuspect(cell) ? 1 : 0;
    }
  }

  /** Decides the file's decimal mark, unless the user gave it, and which columns to rewrite. */
  void decide(Optional<String> given) {
    boolean provesComma =
        columns(asComma)
            .anyMatch(column -> commas[column] > 0 && asComma[column] > asPoint[column]);
    boolean provesPoint = columns(asPoint).anyMatch(column -> asPoint[column] > asComma[column]);
    decimalComma = given.map("comma"::equals).orElse(provesComma);
    isGiven = given.isPresent();
    if (decimalComma) {
      // A column such as 0.125, 1.500 keeps its points; one of 1.250, 980 has them as grouping.
      columns(asComma)
          .filter(
              column -> asComma[column] >= asPoint[column] && (commas[column] > 0 || !provesPoint))
          .forEach(rewritten::set);
    } else if (given.isPresent() || provesPoint) {
      columns(asPoint).filter(column -> commas[column] > 0).forEach(rewritten::set);
    }
  }

  /** The mark that the user gave, but for a column that plainly has points among decimal commas. */
  DecimalMark given(int column) {
    if (!isGiven) {
      return DecimalMark.UNKNOWN;
    }
    return decimalComma && asComma[column] >= asPoint[column]
        ? DecimalMark.COMMA
        : DecimalMark.POINT;
  }

  /** Returns the phrase that is added to the description of the table's format. */
  String note() {
    return rewritten.isEmpty()
        ? ""
        : decimalComma ? ", with decimal commas" : ", with commas between thousands";
  }

  /** The cell with a decimal point and no grouping, if it is a number of a rewritten column. */
  String plain(int column, String cell) {
    return rewritten.get(column) && reads(decimalComma ? COMMA : POINT, cell)
        ? Amount.plain(cell, decimalComma ? ',' : '.')
        : cell;
  }

  private IntStream columns(long[] readable) {
    return IntStream.range(0, cells.length)
        .filter(column -> cells[column] > 0 && readable[column] >= MOSTLY * cells[column]);
  }

  private static boolean reads(Pattern form, String cell) {
    return !cell.isEmpty() && cell.length() <= LONGEST_NUMBER && form.matcher(cell).matches();
  }
}
