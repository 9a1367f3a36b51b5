package io.leafcast.data.internal.binding;

import io.leafcast.data.internal.labels.LabelSurvey;
import io.leafcast.data.internal.settings.Parsers;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.model.internal.math.NanMasks;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Counts, over the rows that are scored, how often each column, or the label, is of no use, and how
 * often a number lies outside the usual range of training.
 */
final class ColumnHealth {
  private static final int FEWEST_ROWS = 20;
  private static final double NEARLY_ALL = 0.9;
  private static final int MOST_NAMED = 5;
  private static final int LONGEST_NAME = 200;

  /** A column with fewer bins has too few values for a usual range. */
  private static final int FEWEST_EDGES = 5;

  /** Wider rows are sparse, and most of their columns are absent by design. */
  private static final int MOST_COLUMNS = 2000;

  private final ModelDefinition model;
  private final int[] watched;
  private final long[] missing;
  private final long[] unseen;
  private final double[][] usual;
  private final long[] below;
  private final long[] above;
  private long unusableLabels;
  private long rows;

  /** A column that the table lacks altogether was allowed to be absent. */
  ColumnHealth(ModelDefinition model, RowBinding binding) {
    this.model = model;
    int columns = model.features().columns().size();
    watched =
        IntStream.range(0, columns > MOST_COLUMNS ? 0 : columns).filter(binding::has).toArray();
    missing = new long[watched.length];
    unseen = new long[watched.length];
    usual =
        IntStream.of(watched).mapToObj(each -> usualRange(model, each)).toArray(double[][]::new);
    below = new long[watched.length];
    above = new long[watched.length];
  }

  /** The outer deciles of a number that the file gives, and no bounds for any other column. */
  private static double[] usualRange(ModelDefinition model, int index) {
    Column column = model.features().columns().get(index);
    Provenance.Distribution trained = model.provenance().columns().get(column.name());
    return column instanceof Column.Numeric
            && !isHistory(model, index)
            && trained != null
            && trained.edges().length >= FEWEST_EDGES
        ? new double[] {trained.edges()[0], trained.edges()[trained.edges().length - 1]}
        : new double[] {Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY};
  }

  private static boolean isHistory(ModelDefinition model, int index) {
    return IntStream.of(model.features().historyColumns()).anyMatch(each -> each == index);
  }

  void add(FeatureRow row) {
    rows++;
    unusableLabels += row.hasUnusableLabel() ? 1 : 0;
    for (int i = 0; i < watched.length; i++) {
      double slot = row.slots()[watched[i]];
      below[i] += slot < usual[i][0] ? 1 : 0;
      above[i] += slot > usual[i][1] ? 1 : 0;
      // A set with some known tags still tells something.
      if (row.isUnseen(watched[i]) && (row.itemField(watched[i]) < 0 || slot == 0)) {
        unseen[i]++;
      } else {
        missing[i] -= NanMasks.of(slot);
      }
    }
  }

  void merge(ColumnHealth other) {
    rows += other.rows;
    unusableLabels += other.unusableLabels;
    for (int i = 0; i < watched.length; i++) {
      missing[i] += other.missing[i];
      unseen[i] += other.unseen[i];
      below[i] += other.below[i];
      above[i] += other.above[i];
    }
  }

  List<String> warnings(String table) {
    return Stream.of(
            uninformative(table, false),
            uninformative(table, true),
            outlying(table),
            LabelSurvey.unusable(unusableLabels, model.label()))
        .flatMap(Optional::stream)
        .toList();
  }

  /** One warning for all the columns that were missing or unseen in nearly every row. */
  private Optional<String> uninformative(String table, boolean ofHistory) {
    var found = new ArrayList<String>();
    for (int i = 0; i < watched.length && rows >= FEWEST_ROWS; i++) {
      String name = model.features().columns().get(watched[i]).name();
      Provenance.Distribution trained = model.provenance().columns().get(name);
      boolean wasMostlyMissing = trained != null && trained.missingShare() > 0.5;
      if (unseen[i] + (wasMostlyMissing ? 0 : missing[i]) >= NEARLY_ALL * rows
          && isHistory(model, watched[i]) == ofHistory) {
        found.add(name + (unseen[i] > missing[i] ? " (unseen)" : " (missing)"));
      }
    }
    return found.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "nearly every row of %s has no value that the model knows in %s; %s"
                .formatted(
                    table,
                    UserText.list(found, MOST_NAMED, LONGEST_NAME),
                    ofHistory
                        ? "that is history, so give --past the earlier rows of the same keys, with"
                            + " their labels"
                        : "compare the cells with the training file's"));
  }

  /** One warning for all the numbers that nearly always lie on one side of their usual range. */
  private Optional<String> outlying(String table) {
    var found = new ArrayList<String>();
    for (int i = 0; i < watched.length; i++) {
      long present = rows - missing[i] - unseen[i];
      if (present >= FEWEST_ROWS && Math.max(below[i], above[i]) >= NEARLY_ALL * present) {
        found.add(
            "%s is %s its usual %s to %s"
                .formatted(
                    model.features().columns().get(watched[i]).name(),
                    above[i] > below[i] ? "above" : "below",
                    Parsers.plain(usual[i][0]),
                    Parsers.plain(usual[i][1])));
      }
    }
    return found.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "the numbers of %s lie far from those of training: %s; check that the unit is the same, or retrain if the change is real"
                .formatted(table, UserText.list(found, MOST_NAMED, LONGEST_NAME)));
  }
}
