package io.leafcast.history.internal.files;

import io.leafcast.LeafcastException;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.history.Aggregation;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.Spans;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.LongStream;

/**
 * Refuses a {@code --past} that would give the other rows a wrong history, and warns of one that
 * may.
 *
 * @param name what the other rows are called
 */
public record PastChecks(
    HistoryDefinition history, HistorySurvey past, HistorySurvey own, String name) {
  static final int FEWEST_ROWS = 100;
  private static final int FEWEST_KEYS = 20;
  private static final double HARDLY_ANY = 0.05;

  public void run(Consumer<String> warnings) {
    checkRepeats();
    checkLabels();
    for (int i = 0; i < own.keys.size(); i++) {
      checkKeys(own.keys.get(i), past.keys.get(i).values(), warnings);
    }
    HistoryGap.check(history, past, "--past", own, name, warnings);
  }

  private void checkRepeats() {
    if (own.byAllCells.isRepeatedIn(past.byAllCells, 0)) {
      throw repeated("with other labels");
    }
    if (LongStream.of(1000, 60_000, Spans.HOUR, Spans.DAY)
        .anyMatch(
            span ->
                own.byAllCells.isRepeatedIn(past.byAllCells, span)
                    || own.byKeysAndOthers.isRepeatedIn(past.byKeysAndOthers, span))) {
      throw repeated(
          "with %s or a number written differently (cut, rounded, or in another zone)"
              .formatted(history.time()));
    }
    if (own.byInputs.hasFineTimes() && own.byInputs.isRepeatedIn(past.byInputs, 0)) {
      throw repeated("with another id or other cells");
    }
  }

  private LeafcastException repeated(String how) {
    return new LeafcastException(
        "--past holds events of %1$s %2$s, so each would count twice in the history; export both files in the same way, or give --past only the rows that are not in %1$s"
            .formatted(name, how));
  }

  private void checkLabels() {
    HistoryDefinition.Labels labels = history.labels();
    if (labels != null
        && past.rows >= FEWEST_ROWS
        && past.negatives == 0
        && past.positives > 0
        && past.positives < past.rows / 2
        && history.features().stream()
            .anyMatch(feature -> feature.function() == Aggregation.POSITIVE_RATE)) {
      throw new LeafcastException(
          String.format(
              Locale.ROOT,
              "in --past the label %s is %s in %,d rows and blank in all others; a blank is"
                  + " unknown, so every rate of positives would be 100%% or missing; write %s"
                  + " where the outcome is negative",
              labels.column(),
              UserText.quote(labels.positive()),
              past.positives,
              UserText.quote(labels.negative())));
    }
  }

  /** Keys may all be new, as sessions are, so only another spelling is surely wrong. */
  private void checkKeys(
      HistorySurvey.Keys keys, Map<Long, String> earlier, Consumer<String> warnings) {
    Map<Long, String> values = keys.values();
    long known = values.entrySet().stream().filter(earlier.entrySet()::contains).count();
    if (values.size() < FEWEST_KEYS || (double) known >= HARDLY_ANY * values.size()) {
      return;
    }
    String found = "hardly any %s of %s is in --past".formatted(keys.column(), name);
    List<Map.Entry<Long, String>> respelt =
        values.entrySet().stream()
            .filter(each -> isRespelt(each.getValue(), earlier.getOrDefault(each.getKey(), "")))
            .toList();
    if (2 * respelt.size() >= values.size()) {
      throw new LeafcastException(
          "%s, which has %s for %s; spell the keys alike in both"
              .formatted(
                  found,
                  UserText.quote(earlier.getOrDefault(respelt.get(0).getKey(), "")),
                  UserText.quote(respelt.get(0).getValue())));
    }
    warnings.accept(
        found + ", so history by it starts empty; unless they are all new, spell them alike");
  }

  /** Takes keys with the same digits. Different letters, as in A7 and B7, name different things. */
  private static boolean isRespelt(String one, String other) {
    String letters = one.replaceAll("\\P{L}", "");
    String others = other.replaceAll("\\P{L}", "");
    return !other.isEmpty()
        && (letters.isEmpty() || others.isEmpty() || letters.equalsIgnoreCase(others));
  }
}
