package io.leafcast.trainer.internal.ensemble;

import io.leafcast.model.internal.definition.Forest;
import java.util.List;

/**
 * A recipe, and how it did on the first folds.
 *
 * @param rounds the number of rounds at which the validation loss was lowest
 * @param forests the calibrated forest of each fold
 * @param margins each fold's margins on its validation rows
 * @param loss on the search folds
 */
record Candidate(
    Recipe recipe,
    int rounds,
    Calibration calibration,
    List<Forest> forests,
    List<double[]> margins,
    double loss) {
  Stacker.Input asInput() {
    return new Stacker.Input(Stacker.Kind.FOREST, rounds, HeldOut.joined(margins));
  }
}
