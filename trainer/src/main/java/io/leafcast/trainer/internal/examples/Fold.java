package io.leafcast.trainer.internal.examples;

import io.leafcast.LeafcastException;
import java.util.ArrayList;
import java.util.List;

/**
 * One split of the training rows for tuning: a part to fit on, and a part to validate on.
 *
 * <p>A fold validates on one range of {@link Example#foldPosition}, and fits on all other rows.
 * With a validation share of 0.2, the ranges are:
 *
 * <pre>
 * fold 0   from 0.0 up to 0.2
 * fold 1   from 0.2 up to 0.4
 * ...
 * fold 4   from 0.8 up to 1.0
 * </pre>
 *
 * <p>Cross-validation uses all five folds. Otherwise only fold 0 is used. After a split by time,
 * {@code Timeline} makes the folds.
 */
public record Fold(Examples fit, Examples validation) {
  private static final int MOST_FOLDS = 5;

  /** Returns the folds of a cross-validation, or else one fold. A share of 0 gives none. */
  public static List<Fold> of(Examples rows, double share, boolean crossValidates) {
    if (share == 0) {
      return List.of();
    }
    int count = crossValidates ? Math.min(MOST_FOLDS, (int) (1.001 / share)) : 1;
    var folds = new ArrayList<Fold>();
    for (int part = 0; part < count; part++) {
      double from = part * share;
      double to = (part + 1) * share;
      folds.add(
          new Fold(
              rows.where(row -> row.foldPosition() < from || row.foldPosition() >= to),
              rows.where(row -> row.foldPosition() >= from && row.foldPosition() < to)));
    }
    return usable(folds);
  }

  /** Returns the folds that have both labels to fit and rows to validate. */
  public static List<Fold> usable(List<Fold> folds) {
    List<Fold> usable =
        folds.stream()
            .filter(fold -> fold.fit.minorityCount() > 0 && fold.validation.rows() > 0)
            .toList();
    if (usable.isEmpty()) {
      throw new LeafcastException(
          "the split leaves no validation rows, or only one label among the rest; change it, or"
              + " pass --validation-share 0");
    }
    return usable;
  }
}
