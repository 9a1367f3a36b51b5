package io.leafcast.model.internal.definition;

import io.leafcast.schemas.internal.bytes.MalformedException;

/** The kinds of a model's first {@code count} slots: a cardinality each, 0 for a number. */
public record SlotTypes(int[] cardinalities, int count) {
  void requireNumber(int slot) {
    if (cardinality(slot) != 0) {
      throw new MalformedException("slot " + slot + " holds categories but is used as a number");
    }
  }

  /** Returns the slot's cardinality. */
  int requireCategory(int slot) {
    if (cardinality(slot) == 0) {
      throw new MalformedException("slot " + slot + " holds numbers but is used as a category");
    }
    return cardinality(slot);
  }

  /** How many codes the slot can hold, or 0 where it holds a number. */
  public int cardinality(int slot) {
    if (slot < 0 || slot >= count) {
      throw new MalformedException("slot " + slot + " is used where there are only " + count);
    }
    return cardinalities[slot];
  }
}
