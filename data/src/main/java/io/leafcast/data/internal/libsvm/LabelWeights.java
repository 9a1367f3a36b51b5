package io.leafcast.data.internal.libsvm;

import io.leafcast.data.internal.file.TextFile;
import io.leafcast.data.internal.file.TextLines;
import java.util.HashSet;
import java.util.List;

/**
 * Tells lines that begin with LABEL:WEIGHT, as XGBoost reads them, from lines with no label, which
 * begin with INDEX:VALUE.
 */
final class LabelWeights {
  private static final int SAMPLED_CHARACTERS = 1 << 20;

  private LabelWeights() {}

  /**
   * Whether the first pairs have at most two keys, and one of them cannot be an index, because it
   * has a sign or a point or comes again on its line. If the user asked for weights, two keys are
   * proof enough.
   */
  static boolean areIn(TextFile file, boolean asked) {
    var labels = new HashSet<String>();
    boolean proven = asked;
    try (var lines = new TextLines(file, LibSvmTable.LONGEST_LINE)) {
      String line;
      for (int read = 0;
          read < SAMPLED_CHARACTERS && (line = lines.next()) != null;
          read += line.length() + 1) {
        List<String> words = LibSvmTable.words(line);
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
}
