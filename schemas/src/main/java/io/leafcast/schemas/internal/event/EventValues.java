package io.leafcast.schemas.internal.event;

import org.jspecify.annotations.Nullable;

/**
 * One row as an event: the fields that it has, by index, and their values. A value is null where
 * missing, and a decimal literal for a numeric field.
 */
public record EventValues(int[] fields, @Nullable String[] values) {}
