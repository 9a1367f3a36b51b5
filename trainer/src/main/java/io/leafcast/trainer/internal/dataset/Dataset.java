package io.leafcast.trainer.internal.dataset;

import io.leafcast.data.internal.table.Table;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.report.internal.evaluation.RowHashes;
import io.leafcast.trainer.internal.examples.Examples;
import io.leafcast.trainer.internal.examples.Fold;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The rows of one training run, split for fitting, tuning and testing. All but the test rows are
 * taken after negative downsampling, and have weights that are scaled to a mean of 1.
 *
 * @param schema gives the table's name and columns
 * @param inputs the names of the table's columns that may be inputs, in its order
 * @param common for each column with rare values, how many of its most frequent values are not
 *     pooled
 * @param baseRate the share of positives in the training rows, before negative downsampling
 * @param training the rows that are not test rows
 * @param folds the splits of the training rows for tuning; empty if there is no validation
 * @param test rows that take no part in tuning, or in fitting the model that is measured
 * @param measured the rows of the model that is measured. After a split by time, they end one label
 *     delay before the test rows.
 * @param saved the rows of the model that is saved, which after a split by time include the newest
 * @param hasGroups whether some rows belong together, as those of a group and copies do
 * @param timeline null unless the split is by time
 * @param leftOut the columns that only {@code --keep} would keep, each with the reason
 */
public record Dataset(
    Table schema,
    List<String> inputs,
    Features features,
    Map<Integer, Integer> common,
    Label label,
    double baseRate,
    Examples training,
    List<Fold> folds,
    Examples test,
    Examples measured,
    FittingRows saved,
    boolean hasGroups,
    @Nullable Timeline timeline,
    Map<String, String> leftOut,
    Constraints constraints) {

  /** Rows to fit on, and their share of positives before negative downsampling. */
  public record FittingRows(Examples rows, double baseRate) {}

  /**
   * With this many training rows, the validation rows are too small a share to be worth a refit.
   */
  static final int LARGE_ROW_COUNT = 250_000;

  static final int SMALL_ROW_COUNT = 5_000;

  /** The rows whose values, but not labels, decide ranges, bins and the lists of crosses. */
  public Examples planningRows() {
    return saved.rows();
  }

  /**
   * The first folds, which choose settings: all of them for small data and for periods of time, and
   * otherwise one.
   */
  public List<Fold> searchFolds() {
    return timeline != null || training.rows() < SMALL_ROW_COUNT
        ? folds
        : folds.stream().limit(1).toList();
  }

  /** Whether the saved model is fitted on newer rows than the one that is measured. */
  public boolean savesNewerRows() {
    return saved.rows().rows() > measured.rows();
  }

  public Dataset withFolds(List<Fold> others) {
    return new Dataset(
        schema,
        inputs,
        features,
        common,
        label,
        baseRate,
        training,
        others,
        test,
        measured,
        saved,
        hasGroups,
        timeline,
        leftOut,
        constraints);
  }

  /** Frees all rows. */
  public void release() {
    Stream.of(training, saved.rows(), test).forEach(rows -> rows.shards().release());
  }

  /** Whether each example stores only the columns that its row has. */
  public boolean isSparse() {
    return RowHashes.isSparse(features);
  }

  public boolean isLarge() {
    return training.rows() >= LARGE_ROW_COUNT;
  }
}
