package io.leafcast.importer.internal.files;

import io.leafcast.LeafcastException;
import io.leafcast.internal.messages.UserText;

/**
 * Thrown for a model that cannot be imported. The message is appended to the source's name, and
 * says what to do instead.
 */
public final class UnsupportedSourceException extends LeafcastException {
  public UnsupportedSourceException(String message) {
    super(message);
  }

  public static UnsupportedSourceException multiclass(String count) {
    return new UnsupportedSourceException(
        "is a multiclass model ("
            + UserText.printable(count, 10)
            + " classes), and a Leafcast model has two; train a binary model for each class that"
            + " you need");
  }
}
