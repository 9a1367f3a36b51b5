package io.leafcast.model.internal.times;

/** Which comes first in a date such as 01/02/2026. The model file stores their order. */
public enum DayOrder {
  UNKNOWN,
  DAY_FIRST,
  MONTH_FIRST
}
