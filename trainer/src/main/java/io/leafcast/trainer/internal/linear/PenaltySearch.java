package io.leafcast.trainer.internal.linear;

import io.leafcast.trainer.internal.features.LinearInput.Group;
import io.leafcast.trainer.internal.solver.Lbfgs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Chooses regularization strengths by their validation loss. That loss is smooth, so the search is
 * a coordinate descent on a grid, one group at a time. Each fit is warm-started from the best one
 * so far.
 */
record PenaltySearch(List<Split> splits, Runnable progress) {
  private static final double[] GRID = {0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1e3, 3e3, 1e4, 3e4};

  /** A relative gain in loss below this is within the error of a rough fit. */
  private static final double MIN_RELATIVE_GAIN = 1e-4;

  /** One fold's rows to fit on and rows to validate on. */
  record Split(DesignMatrix fit, DesignMatrix validation) {
    void release() {
      fit.release();
      validation.release();
    }
  }

  /**
   * One set of penalties, the coefficients that it gave on each split, and its total validation
   * loss.
   */
  record Trial(Penalties penalties, List<double[]> coefficients, double loss) {
    boolean beats(Trial other) {
      return loss < other.loss * (1 - MIN_RELATIVE_GAIN);
    }
  }

  /** Tunes the groups in turn, and then releases the rows. */
  Trial best(Penalties start, Group... groups) {
    Trial best = trial(start, null);
    for (Group group : groups) {
      best = tune(best, group);
    }
    splits.forEach(Split::release);
    return best;
  }

  /**
   * Starts with only the bias, and adds the group if that lowers the loss at some strength. It then
   * releases the rows.
   */
  Trial tryAdding(Group group, double strength, boolean tunesStrength) {
    Trial without = trial(Penalties.NONE, null);
    Trial with =
        splits.get(0).fit().has(group)
            ? trial(Penalties.NONE.with(group, strength), without)
            : without;
    with = tunesStrength && with.loss() < without.loss() ? tune(with, group) : with;
    splits.forEach(Split::release);
    return with.beats(without) ? with : without;
  }

  private Trial trial(Penalties penalties, @Nullable Trial warmStart) {
    progress.run();
    var coefficients = new ArrayList<double[]>();
    double loss = 0;
    for (int i = 0; i < splits.size(); i++) {
      double[] start = warmStart == null ? new double[0] : warmStart.coefficients().get(i);
      coefficients.add(splits.get(i).fit().fit(penalties, start, Lbfgs.Limits.ROUGH));
      loss += splits.get(i).validation().loss(penalties, coefficients.get(i));
    }
    return new Trial(penalties, coefficients, loss);
  }

  /**
   * Lowers the group's strength step by step while the loss improves. If the first step does not
   * help, raises it instead.
   */
  private Trial tune(Trial start, Group group) {
    int from = Arrays.binarySearch(GRID, start.penalties().of(group));
    if (from < 0 || !splits.get(0).fit().has(group)) {
      return start;
    }
    Trial weaker = tune(start, group, from, -1);
    return weaker.beats(start) ? weaker : tune(start, group, from, 1);
  }

  private Trial tune(Trial start, Group group, int from, int step) {
    Trial best = start;
    for (int index = from + step; index >= 0 && index < GRID.length; index += step) {
      Trial next = trial(best.penalties().with(group, GRID[index]), best);
      if (!next.beats(best)) {
        break;
      }
      best = next;
    }
    return best;
  }
}
