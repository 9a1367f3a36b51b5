package io.leafcast.trainer.internal.dataset;

import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.Transform;
import java.util.Arrays;
import java.util.List;

/** Spreads examples out into slots. A scratch buffer: each result holds until the next. */
public final class SlotBuffer {
  private final double[] absent;
  private final double[] slots;
  private int[] set = {};

  /** {@code absent} is each column's slot in a row that does not have it. */
  public SlotBuffer(double[] absent, int slotCount) {
    this.absent = absent;
    slots = Arrays.copyOf(absent, slotCount);
  }

  /** Only the columns' slots are filled. */
  public double[] columns(Example row) {
    int[] columns = row.columns();
    if (columns == null) {
      System.arraycopy(row.values(), 0, slots, 0, absent.length);
      return slots;
    }
    for (int column : set) {
      slots[column] = absent[column];
    }
    set = columns;
    for (int i = 0; i < columns.length; i++) {
      slots[columns[i]] = row.values()[i];
    }
    return slots;
  }

  public double[] derived(Example row, List<Transform> transforms) {
    Features.derive(transforms, absent.length, columns(row));
    return slots;
  }
}
