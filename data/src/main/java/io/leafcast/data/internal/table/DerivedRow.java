package io.leafcast.data.internal.table;

import io.leafcast.model.internal.values.DecimalMark;
import org.jspecify.annotations.Nullable;

/** A row that takes some columns from another row, and has plain text of its own in the others. */
public abstract class DerivedRow implements TableRow {
  protected final TableRow row;

  protected DerivedRow(TableRow row) {
    this.row = row;
  }

  /** The other row's column that a column is taken from, or {@link ColumnNames#ABSENT}. */
  protected abstract int place(int column);

  /** The cell of a column that is not taken from the other row. */
  protected abstract String own(int column);

  @Override
  public String cell(int column) {
    int place = place(column);
    return place == ColumnNames.ABSENT ? own(column) : row.cell(place);
  }

  @Override
  public String written(int column) {
    int place = place(column);
    return place == ColumnNames.ABSENT ? own(column) : row.written(place);
  }

  @Override
  public String verbatim(int column) {
    int place = place(column);
    return place == ColumnNames.ABSENT ? own(column) : row.verbatim(place);
  }

  @Override
  public DecimalMark decimalMark(int column) {
    int place = place(column);
    return place == ColumnNames.ABSENT ? DecimalMark.POINT : row.decimalMark(place);
  }

  @Override
  public boolean isAbsent(int column) {
    int place = place(column);
    return place != ColumnNames.ABSENT && row.isAbsent(place);
  }

  @Override
  public double binary(int column) {
    int place = place(column);
    return place == ColumnNames.ABSENT ? Double.NaN : row.binary(place);
  }

  @Override
  public @Nullable Table source() {
    return row.source();
  }

  @Override
  public int @Nullable [] present() {
    return row.present();
  }

  @Override
  public String where() {
    return row.where();
  }

  @Override
  public int size() {
    return row.size();
  }

  @Override
  public boolean isRepeat() {
    return row.isRepeat();
  }
}
