package io.leafcast.model;

import io.leafcast.LeafcastException;
import io.leafcast.WrongCallException;
import io.leafcast.model.internal.kernel.CompiledModel;
import io.leafcast.model.internal.kernel.RowScorer;

/**
 * Scores one row at a time with no map and no allocation, to the same bits as the stream scorers.
 * It holds buffers, so each thread needs its own.
 *
 * <pre>{@code
 * scorer.newRow().set(0, "phone").set(1, 31);
 * double probability = scorer.score();
 * }</pre>
 *
 * <p>The other results are those of the last {@link #score}, and hold until the row changes.
 *
 * @see ColumnBinding#newScorer
 */
public final class BoundScorer {
  private final CompiledModel model;
  private final RowValues values;
  private final RowScorer scorer;

  BoundScorer(CompiledModel model, RowValues values) {
    this.model = model;
    this.values = values;
    scorer = model.newScorer();
  }

  /** Forgets the last row's values, and returns the row to fill in. */
  public RowValues newRow() {
    return values.clear();
  }

  /**
   * Scores the row, and returns its probability.
   *
   * @throws LeafcastException if none of the model's columns was set, or a value was refused
   */
  public double score() {
    scorer.score(values.finish());
    return scorer.probability();
  }

  /** Returns the log-odds. */
  public double margin() {
    return scored().margin();
  }

  /** Returns whether the probability is above the model's threshold. */
  public boolean isPositive() {
    return scored().isPositive();
  }

  /** Returns the number of the row's leaf in one tree, counted in preorder from 0. */
  public int leaf(int tree) {
    return scored().leaves()[tree];
  }

  /** Copies all results into a new object, which outlives the row. */
  public Prediction prediction() {
    return new Prediction(values.features(), scored());
  }

  /**
   * Names the columns that moved the score most.
   *
   * @param reasons the most columns to name
   */
  public Explanation explain(int reasons) {
    return new Explanation(model, values.features(), scored(), reasons);
  }

  private RowScorer scored() {
    if (!values.isFinished()) {
      throw new WrongCallException("the row is new or has changed; call score first");
    }
    return scorer;
  }
}
