package io.leafcast.model.internal.values;

/**
 * The character that begins a number's fraction. The other of the two groups its digits. The model
 * file stores their order.
 */
public enum DecimalMark {
  UNKNOWN,
  POINT,
  COMMA
}
