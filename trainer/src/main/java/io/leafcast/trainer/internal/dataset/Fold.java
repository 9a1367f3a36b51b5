package io.leafcast.trainer.internal.dataset;

import io.leafcast.LeafcastException;
import java.util.ArrayList;
import java.util.List;

/** The training rows in two parts: those to fit on while tuning, and those to judge by. */
public record Fold(Examples fit, Examples validation) {
  /** One part of fewer rows is too noisy a judge, and several fits of them cost little. */
  private static final int ROWS_FOR_ONE_FOLD = 5_000;

  private static final int MOST_FOLDS = 5;

  /** Each part validates in turn where the rows are few, and otherwise only the first. */
  static List<Fold> of(Examples rows, double share, boolean fixed) {
    if (share == 0) {
      return List.of();
    }
    int count =
        fixed || rows.rows() >= ROWS_FOR_ONE_FOLD ? 1 : Math.min(MOST_FOLDS, (int) (1.001 / share));
    var folds = new ArrayList<Fold>();
    for (int part = 0; part < count; part++) {
      double from = part * share;
      double to = (part + 1) * share;
      var fold =
          new Fold(
              rows.where(row -> row.foldPosition() < from || row.foldPosition() >= to),
              rows.where(row -> row.foldPosition() >= from && row.foldPosition() < to));
      if (fold.fit.rarer() > 0 && fold.validation.rows() > 0) {
        folds.add(fold);
      }
    }
    if (folds.isEmpty()) {
      throw new LeafcastException(
          "the split leaves no validation rows, or only one label among the rest; change it, or"
              + " pass --validation-share 0");
    }
    return folds;
  }
}
