package io.leafcast.trainer.internal.inference;

import io.leafcast.data.internal.table.TableRow;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.model.internal.values.DurationSpelling;
import io.leafcast.model.internal.values.DurationSpelling.Form;
import io.leafcast.model.internal.values.MissingValues;
import java.io.Serializable;
import java.util.EnumSet;
import java.util.Optional;

/** Counts the durations among a column's cells. */
final class DurationSurvey implements Serializable {
  /** After this many other cells, a column that has more of them than of durations has none. */
  private static final int OTHERS_CHECKED = 100;

  private static final double STRAY_SHARE = 0.05;

  private final EnumSet<Form> forms = EnumSet.noneOf(Form.class);
  private long durations;
  private long others;
  private String firstOther = "";

  void add(String cell, TableRow at, MissingValues missing) {
    DurationSpelling duration =
        others > Math.max(OTHERS_CHECKED, durations) ? null : DurationSpelling.parse(cell);
    if (duration != null) {
      durations++;
      forms.add(duration.form());
    } else if (others > OTHERS_CHECKED) {
      others++;
    } else if (!missing.isPlaceholder(cell) && Cells.number(cell) != 0 && others++ == 0) {
      firstOther = at.where() + ": " + UserText.quote(cell);
    }
  }

  void merge(DurationSurvey later) {
    firstOther = others > 0 ? firstOther : later.firstOther;
    forms.addAll(later.forms);
    durations += later.durations;
    others += later.others;
  }

  /** Whether all cells are durations. A few values such as 20s and 30s are likelier to be ages. */
  boolean holdsDurations(boolean hasManyValues) {
    return others == 0
        && (forms.contains(Form.CERTAIN)
            || forms.contains(Form.WORDS)
            || (forms.contains(Form.SECONDS) && hasManyValues));
  }

  /** The first of a few other cells among durations, with its place. */
  Optional<String> stray() {
    return others > 0 && others <= STRAY_SHARE * durations && forms.contains(Form.CERTAIN)
        ? Optional.of(firstOther)
        : Optional.empty();
  }
}
