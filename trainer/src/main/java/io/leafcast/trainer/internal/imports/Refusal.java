package io.leafcast.trainer.internal.imports;

import io.leafcast.LeafcastException;
import io.leafcast.schemas.internal.BadEventException;

/**
 * Something that cannot be imported. Its message follows the source's name, and gives the way out.
 */
final class Refusal extends LeafcastException {
  Refusal(String message) {
    super(message);
  }

  static Refusal multiclass(String count) {
    return new Refusal(
        "is a multiclass model ("
            + BadEventException.printable(count, 10)
            + " classes), and a Leafcast model has two; train a binary model for each class that"
            + " you need");
  }
}
