package io.leafcast.data.internal.labels;

import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.ForwardingTable;
import io.leafcast.data.internal.table.Table;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.schemas.internal.score.Score;
import java.util.concurrent.atomic.AtomicLong;

/** A table without the rows whose label is missing, and without repeats. */
public final class LabelledTable implements ForwardingTable {
  private final Table all;
  private final int column;
  private final Label label;
  private long blank;

  public LabelledTable(Table all, int column, Label label) {
    this.all = all;
    this.column = column;
    this.label = label;
  }

  public static boolean isBlank(String cell, Label label) {
    return Cells.isMissing(cell) && label.read(cell) == Score.NO_LABEL;
  }

  @Override
  public Table all() {
    return all;
  }

  /** The count of rows that the furthest pass has left out for a missing label. */
  public long blank() {
    return blank;
  }

  @Override
  public Cursor rows() {
    var blanks = new AtomicLong();
    return all.rows()
        .filter(
            Long.MAX_VALUE,
            row -> {
              boolean isBlank = isBlank(row.cell(column), label);
              if (isBlank) {
                blank = Math.max(blank, blanks.incrementAndGet());
              }
              return !isBlank && !row.isRepeat();
            });
  }
}
