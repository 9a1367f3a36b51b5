package io.leafcast.modeltopic;

import io.leafcast.model.Prediction;

/** A prediction, and the version that made it. */
public final class LiveScore {
  private final SelectedModel selected;
  private final Prediction prediction;

  LiveScore(SelectedModel selected, Prediction prediction) {
    this.selected = selected;
    this.prediction = prediction;
  }

  /** Returns the probability of the positive label. */
  public double probability() {
    return prediction.probability();
  }

  /** Returns the version that scored. */
  public int version() {
    return selected.version();
  }

  /** Returns the whole prediction, with its margin and leaves. */
  public Prediction prediction() {
    return prediction;
  }

  /** Returns the version with its release, its flags and its model. */
  public SelectedModel selected() {
    return selected;
  }

  @Override
  public String toString() {
    return probability() + " by " + selected;
  }
}
