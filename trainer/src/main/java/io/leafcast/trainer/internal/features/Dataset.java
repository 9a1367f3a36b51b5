package io.leafcast.trainer.internal.features;

import io.leafcast.LeafcastException;
import io.leafcast.model.internal.Column;
import io.leafcast.model.internal.Features;
import io.leafcast.model.internal.Label;
import io.leafcast.model.internal.RowLayout;
import io.leafcast.schemas.internal.BadEventException;
import io.leafcast.trainer.TrainingListener;
import io.leafcast.trainer.internal.data.ColumnNames;
import io.leafcast.trainer.internal.data.Cursor;
import io.leafcast.trainer.internal.data.LabelledRows;
import io.leafcast.trainer.internal.data.RowBinding;
import io.leafcast.trainer.internal.data.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The rows of one training run.
 *
 * @param folds the training rows, split in one or more ways for tuning
 * @param test rows that take no part in fitting or tuning
 */
public record Dataset(List<Column> columns, Label label, List<Fold> folds, Examples test) {
  private static final int ONE_IN = 5;
  private static final int NAMES_SHOWN = 50;

  /** Without a test table, every fifth row of the data is held out. */
  public static Dataset load(
      Table data,
      @Nullable Table testData,
      ColumnChoices choices,
      long seed,
      TrainingListener listener) {
    Survey survey = Survey.of(data, choices, listener);
    IntPredicate isTraining = row -> testData != null || row % ONE_IN != ONE_IN - 1;
    List<Column> columns = Vocabularies.columns(data, survey, isTraining, listener);
    describe(columns, listener);

    int heldOut = testData == null ? survey.rows() / ONE_IN : 0;
    var training = new Examples(columns.size(), survey.rows() - heldOut);
    var test = new Examples(columns.size(), heldOut);
    var layout = new RowLayout(new Features(columns, false, List.of()), survey.label());
    var binding = new RowBinding(data, layout.newRow(null));
    try (Cursor cursor = data.rows()) {
      for (int row = 0; cursor.next(); row++) {
        (isTraining.test(row) ? training : test).add(binding.read(cursor));
      }
    }
    if (testData != null) {
      LabelledRows.read(
          testData, layout.newRow(null), survey.label(), listener::warning, test::add);
    }
    checkBothLabels(training, survey.label());
    return new Dataset(columns, survey.label(), Fold.of(training, seed), test);
  }

  public Examples training() {
    return folds.get(0).rows();
  }

  /** The share of positives among the training rows. */
  public double baseRate() {
    return (double) training().positives() / training().size();
  }

  /** With two rows of a label, every fold has one to fit on. */
  private static void checkBothLabels(Examples training, Label label) {
    int rarer = Math.min(training.positives(), training.size() - training.positives());
    if (rarer < 2) {
      throw new LeafcastException(
          String.format(
              Locale.ROOT,
              "the label %s is %s in %d of the training rows, and needs each value at least twice;"
                  + " add rows",
              label.column(),
              BadEventException.quote(
                  rarer == training.positives() ? label.positive() : label.negative()),
              rarer));
    }
  }

  private static void describe(List<Column> columns, TrainingListener listener) {
    var numbers = new ArrayList<String>();
    var categories = new ArrayList<String>();
    for (Column column : columns) {
      if (column instanceof Column.Categorical values) {
        categories.add(column.name() + " (" + values.values().size() + ")");
      } else {
        numbers.add(column.name());
      }
    }
    if (!numbers.isEmpty()) {
      listener.note("Numbers: " + ColumnNames.list(numbers, NAMES_SHOWN));
    }
    if (!categories.isEmpty()) {
      listener.note("Categories: " + ColumnNames.list(categories, NAMES_SHOWN));
    }
  }
}
