package io.leafcast.trainer.internal.features;

import io.leafcast.LeafcastException;
import io.leafcast.WrongCallException;
import io.leafcast.model.internal.Cells;
import io.leafcast.model.internal.Label;
import io.leafcast.schemas.internal.BadEventException;
import io.leafcast.schemas.internal.Score;
import io.leafcast.trainer.TrainingListener;
import io.leafcast.trainer.internal.data.Cursor;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Watches the label column go by, and then says which of its two values is the positive one. */
final class LabelSurvey {
  private final String column;
  private final List<String> plain = new ArrayList<>();
  private final List<String> spelled = new ArrayList<>();
  private final int[] counts = new int[2];

  LabelSurvey(String column) {
    this.column = column;
  }

  void add(String cell, Cursor at) {
    if (Cells.isMissing(cell)) {
      throw new LeafcastException(
          at.where() + ": the label " + column + " is missing; fill it in or remove the row");
    }
    int value = plain.indexOf(Label.plain(cell));
    if (value < 0) {
      if (plain.size() == 2) {
        throw new LeafcastException(
            String.format(
                "%s: %s is a third value of the label %s, after %s and %s; a label has two values,"
                    + " so recode the column or name another with --label",
                at.where(), BadEventException.quote(cell), column, quoted(0), quoted(1)));
      }
      value = plain.size();
      plain.add(Label.plain(cell));
      spelled.add(Cells.category(cell));
    }
    counts[value]++;
  }

  Label label(@Nullable String wanted, TrainingListener listener) {
    if (plain.size() < 2) {
      throw new LeafcastException(
          "the label " + column + " is " + quoted(0) + " in every row; training needs two values");
    }
    boolean yesAndNo = Label.meaning(plain.get(0)) * Label.meaning(plain.get(1)) == -1;
    int positive;
    if (wanted != null) {
      positive = new Label(column, spelled.get(1), spelled.get(0), null).read(wanted);
      if (positive == Score.NO_LABEL) {
        throw new WrongCallException(
            String.format(
                "--positive: the label %s has the values %s and %s, not %s",
                column, quoted(0), quoted(1), BadEventException.quote(wanted)));
      }
    } else if (yesAndNo) {
      positive = Label.meaning(plain.get(0)) == 1 ? 0 : 1;
    } else {
      // A tie goes by the alphabet, so that the order of the rows does not decide.
      int order =
          counts[0] != counts[1] ? counts[1] - counts[0] : plain.get(0).compareTo(plain.get(1));
      positive = order > 0 ? 0 : 1;
    }
    listener.note(
        String.format(
            Locale.ROOT,
            "Label %s: %s is positive (%.1f%% of rows), %s negative%s",
            column,
            quoted(positive),
            100.0 * counts[positive] / (counts[0] + counts[1]),
            quoted(1 - positive),
            wanted != null || yesAndNo
                ? ""
                : "; the rarer was taken, and --positive changes that"));
    return new Label(column, spelled.get(positive), spelled.get(1 - positive), null);
  }

  private String quoted(int value) {
    return BadEventException.quote(spelled.get(value));
  }
}
