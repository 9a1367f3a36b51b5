package io.leafcast.data.internal.csv;

import io.leafcast.LeafcastException;
import io.leafcast.data.internal.file.TextFile;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds which character separates a file's cells, by trying each on its first records. */
final class SeparatorDetection {
  private static final String CANDIDATES = ",;\t|";
  private static final Pattern DECLARATION = Pattern.compile("sep=([^\"\r\n])[\r\n]");
  private static final Pattern DECIMAL_COMMA = Pattern.compile("[-+]?[\\d.]+,\\d+");

  /**
   * The result of splitting the first records at one candidate separator.
   *
   * @param agreeing how many records have the most common number of cells
   * @param cleanShare the share of cells that hold no other candidate, except as a decimal comma
   */
  private record Trial(char separator, int width, int agreeing, double cleanShare) {}

  private SeparatorDetection() {}

  /** The separator in a first line such as {@code sep=;}, which is Excel's way to name it. */
  static Optional<Character> declared(TextFile file) {
    Matcher line = DECLARATION.matcher(file.start());
    return line.lookingAt() ? Optional.of(line.group(1).charAt(0)) : Optional.empty();
  }

  /**
   * Infers the separator. If none fits every record, the likeliest is taken, and reading later
   * reports the faulty line.
   */
  static char infer(TextFile file) {
    Comparator<Trial> likelihood =
        Comparator.comparingInt(Trial::agreeing).thenComparingDouble(Trial::cleanShare);
    List<Trial> trials =
        CANDIDATES
            .chars()
            .mapToObj(each -> trial(file, (char) each))
            .filter(trial -> trial.width() > 1)
            .sorted(likelihood.reversed())
            .toList();
    if (trials.size() > 1
        && trials.get(0).agreeing() == trials.get(1).agreeing()
        && (trials.get(0).cleanShare() < 1 || trials.get(1).cleanShare() == 1)) {
      throw new LeafcastException(
          file.name()
              + " could be separated by "
              + name(trials.get(0).separator())
              + " or by "
              + name(trials.get(1).separator())
              + "; say which with --separator");
    }
    if (!trials.isEmpty()) {
      return trials.get(0).separator();
    }
    return trial(file, ' ').width() > 2 ? ' ' : ',';
  }

  static String name(char separator) {
    return switch (separator) {
      case ',' -> "commas";
      case ';' -> "semicolons";
      case '\t' -> "tabs";
      case '|' -> "pipes";
      case ' ' -> "spaces";
      default -> "\"" + separator + "\"";
    };
  }

  private static Trial trial(TextFile file, char separator) {
    List<List<String>> sample = DelimitedRecords.sample(file, separator);
    int width = HeaderDetection.commonestWidth(sample);
    List<List<String>> agreeing = sample.stream().filter(record -> record.size() == width).toList();
    double cleanShare =
        agreeing.stream()
            .flatMap(List::stream)
            .mapToInt(
                cell ->
                    cell.chars().noneMatch(letter -> CANDIDATES.indexOf(letter) >= 0)
                            || DECIMAL_COMMA.matcher(cell).matches()
                        ? 1
                        : 0)
            .average()
            .orElse(0);
    return new Trial(separator, width, agreeing.size(), cleanShare);
  }
}
