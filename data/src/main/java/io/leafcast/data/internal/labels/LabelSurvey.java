package io.leafcast.data.internal.labels;

import io.leafcast.LeafcastException;
import io.leafcast.ProgressListener;
import io.leafcast.WrongCallException;
import io.leafcast.data.internal.table.TableRow;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.schemas.internal.score.Score;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Counts the values of the label column, and decides which of its two values is the positive one.
 */
public final class LabelSurvey implements Serializable {
  /** The most distinct values to accept, since a file may spell yes and no in several ways. */
  private static final int MOST_SPELLINGS = 12;

  private record Value(String spelled, String where, long count) implements Serializable {
    Value plus(Value other) {
      return new Value(spelled, where, count + other.count);
    }

    String quoted() {
      return UserText.quote(spelled);
    }
  }

  private final String column;
  private final Map<String, Value> values = new LinkedHashMap<>();

  private long missing;

  public LabelSurvey(String column) {
    this.column = column;
  }

  public void add(String cell, TableRow at) {
    if (Cells.isMissing(cell)) {
      missing++;
      return;
    }
    values.compute(
        Label.plain(cell),
        (plain, seen) ->
            seen == null
                ? new Value(Cells.category(cell), at.where(), 1)
                : new Value(seen.spelled, seen.where, seen.count + 1));
    if (values.size() > MOST_SPELLINGS) {
      throw thirdValue();
    }
  }

  /** The count of cells with no label. */
  public long missing() {
    return missing;
  }

  /** The warning for so many rows with no label, if there are any. */
  public static Optional<String> leftOut(long rows, String column) {
    return rows == 0
        ? Optional.empty()
        : Optional.of(
            "%s %s no value in the label %s, and %s left out"
                .formatted(
                    UserText.count(rows, "row"),
                    rows == 1 ? "has" : "have",
                    column,
                    rows == 1 ? "is" : "are"));
  }

  /** The warning for so many rows that are scored without their label, if there are any. */
  public static Optional<String> unusable(long rows, @Nullable Label label) {
    return rows == 0 || label == null
        ? Optional.empty()
        : Optional.of(
            String.format(
                Locale.ROOT,
                "%,d %s an unusable label, and %s as unlabelled: %s must be %s, %s or blank%s",
                rows,
                rows == 1 ? "row has" : "rows have",
                rows == 1 ? "counts" : "count",
                label.column(),
                UserText.quote(label.positive()),
                UserText.quote(label.negative()),
                label.weightColumn() == null
                    ? ""
                    : ", and " + label.weightColumn() + " a number of 0 or more"));
  }

  public void merge(LabelSurvey later) {
    missing += later.missing;
    later.values.forEach((plain, value) -> values.merge(plain, value, Value::plus));
  }

  public Label label(
      @Nullable String wanted, @Nullable String weightColumn, ProgressListener listener) {
    List<Value> two = twoValues();
    Value first = two.get(0);
    Value second = two.get(1);
    boolean yesAndNo = Label.meaning(first.spelled) * Label.meaning(second.spelled) == -1;
    int positive;
    if (wanted != null) {
      positive = new Label(column, second.spelled, first.spelled, null).read(wanted);
      if (positive == Score.NO_LABEL) {
        throw new WrongCallException(
            String.format(
                "--positive: the label %s has the values %s and %s, not %s",
                column, first.quoted(), second.quoted(), UserText.quote(wanted)));
      }
    } else if (yesAndNo) {
      positive = Label.meaning(first.spelled) == 1 ? 0 : 1;
    } else {
      // A tie goes by the alphabet, so that the order of the rows does not decide.
      int order =
          first.count != second.count
              ? Long.compare(second.count, first.count)
              : Label.plain(first.spelled).compareTo(Label.plain(second.spelled));
      positive = order > 0 ? 0 : 1;
    }
    listener.note(
        String.format(
            Locale.ROOT,
            "Label %s: %s is positive (%.1f%% of rows), %s negative%s",
            column,
            two.get(positive).quoted(),
            100.0 * two.get(positive).count / (first.count + second.count),
            two.get(1 - positive).quoted(),
            wanted != null || yesAndNo
                ? ""
                : "; the rarer was taken, and --positive changes that"));
    return new Label(
        column, two.get(positive).spelled, two.get(1 - positive).spelled, weightColumn);
  }

  private List<Value> twoValues() {
    List<Value> all = List.copyOf(values.values());
    if (all.isEmpty()) {
      throw new LeafcastException("there are no rows to read the label " + column + " from");
    }
    if (all.size() == 1) {
      throw new LeafcastException(
          "the label "
              + column
              + " is "
              + all.get(0).quoted()
              + (missing > 0 ? " or blank" : "")
              + " in every row; training needs two values"
              + (missing > 0 ? ", so if a blank means no, fill it in" : ""));
    }
    if (all.size() == 2) {
      return all;
    }
    var byMeaning = new LinkedHashMap<Integer, Value>();
    all.forEach(value -> byMeaning.merge(Label.meaning(value.spelled), value, Value::plus));
    if (!byMeaning.keySet().equals(Set.of(-1, 1))
        || (values.containsKey("0") && values.containsKey("-1"))) {
      throw thirdValue();
    }
    return List.copyOf(byMeaning.values());
  }

  private LeafcastException thirdValue() {
    List<Value> all = List.copyOf(values.values());
    return new LeafcastException(
        String.format(
            "%s: %s is a third value of the label %s, after %s and %s; a label has two values, so"
                + " recode the column or name another with --label",
            all.get(2).where,
            all.get(2).quoted(),
            column,
            all.get(0).quoted(),
            all.get(1).quoted()));
  }
}
