package io.leafcast.model;

import io.leafcast.LeafcastException;

/** Decides whether a model may be published in place of the live one. */
@FunctionalInterface
public interface ReleaseGate {
  /**
   * Returns normally to let the candidate through.
   *
   * @throws LeafcastException to refuse it, with the reason
   */
  void check(Model live, Model candidate);
}
