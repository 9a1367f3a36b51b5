package io.leafcast;

/** The options of a call are wrong or contradict each other. The command line exits with 2. */
public final class WrongCallException extends LeafcastException {
  public WrongCallException(String message) {
    super(message);
  }
}
