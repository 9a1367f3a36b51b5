package io.leafcast.trainer.internal.data;

import io.leafcast.LeafcastException;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Finds which character separates a file's cells, by trying each on its first records. */
final class Separators {
  private static final String CANDIDATES = ",;\t|";
  private static final int RECORDS_TRIED = 50;
  private static final int DECLARATION_LENGTH = "sep=;\n".length();

  /** The counts of cells in the header and in the widest record, and whether all agree. */
  private record Trial(char separator, int header, int widest, boolean even) {
    boolean fits() {
      return even && header > 1;
    }
  }

  private Separators() {}

  /** The separator in a first line such as {@code sep=;}, which is Excel's way to name it. */
  static Optional<Character> declared(TextFile file) {
    var start = new char[DECLARATION_LENGTH];
    try (Reader in = file.reader()) {
      boolean found =
          in.read(start) == start.length && new String(start).matches("sep=[^\"\r\n][\r\n]");
      return found ? Optional.of(start[start.length - 2]) : Optional.empty();
    } catch (IOException failure) {
      throw TextFile.unreadable(file.name(), failure);
    }
  }

  static char infer(TextFile file) {
    List<Trial> trials = CANDIDATES.chars().mapToObj(each -> trial(file, (char) each)).toList();
    List<String> fitting =
        trials.stream().filter(Trial::fits).map(trial -> name(trial.separator())).toList();
    if (fitting.size() > 1) {
      throw new LeafcastException(
          file.name()
              + " could be separated by "
              + String.join(" or by ", fitting)
              + "; say which with --separator");
    }
    // Where none fits, the likeliest is taken, and reading with it reports the faulty line.
    Comparator<Trial> likelihood =
        Comparator.comparing(Trial::fits)
            .thenComparingInt(Trial::header)
            .thenComparingInt(Trial::widest);
    return Collections.max(trials, likelihood).separator();
  }

  static String name(char separator) {
    return switch (separator) {
      case ',' -> "commas";
      case ';' -> "semicolons";
      case '\t' -> "tabs";
      case '|' -> "pipes";
      default -> "\"" + separator + "\"";
    };
  }

  private static Trial trial(TextFile file, char separator) {
    var widths = new ArrayList<Integer>();
    boolean readable = true;
    try (var records = new Records(file, separator)) {
      while (widths.size() < RECORDS_TRIED && records.next()) {
        widths.add(records.cells().size());
      }
    } catch (LeafcastException notThisSeparator) {
      readable = false;
    }
    if (widths.isEmpty()) {
      return new Trial(separator, 0, 0, false);
    }
    boolean even = readable && Set.copyOf(widths).size() == 1;
    return new Trial(separator, widths.get(0), Collections.max(widths), even);
  }
}
