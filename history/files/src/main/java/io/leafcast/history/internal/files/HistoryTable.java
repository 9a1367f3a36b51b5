package io.leafcast.history.internal.files;

import com.fasterxml.jackson.core.io.NumberOutput;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.DerivedRow;
import io.leafcast.data.internal.table.ForwardingTable;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableRow;
import io.leafcast.history.internal.batch.RowHistories;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.values.Vocabulary;
import java.util.List;
import java.util.Objects;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;

/**
 * A table with a further column for each history feature. Its own columns of those names are
 * hidden.
 */
public final class HistoryTable implements ForwardingTable {
  private final Table all;
  private final RowHistories histories;
  private final IntUnaryOperator places;
  private final List<String> columns;
  private final int first;

  public HistoryTable(Table all, HistoryDefinition definition, RowHistories histories) {
    this(all, definition.names(), histories, IntUnaryOperator.identity());
  }

  private HistoryTable(
      Table all, List<String> names, RowHistories histories, IntUnaryOperator places) {
    this.all = all;
    this.histories = histories;
    this.places = places;
    first = all.columns().size();
    columns =
        Stream.concat(
                all.columns().stream()
                    .map(name -> names.contains(name) ? name + " (as given)" : name),
                names.stream())
            .toList();
  }

  /**
   * Gives the same features to some of its rows. {@code placesAmongAll} maps each one's index to
   * that among all.
   */
  public HistoryTable ofSome(Table some, IntUnaryOperator placesAmongAll) {
    return new HistoryTable(
        some, columns.subList(first, columns.size()), histories, placesAmongAll);
  }

  @Override
  public Table all() {
    return all;
  }

  @Override
  public List<String> columns() {
    return columns;
  }

  @Override
  public Cursor rows() {
    Cursor rows = all.rows();
    return rows.map(row -> new WithHistory(row, places.applyAsInt((int) rows.count() - 1)));
  }

  private final class WithHistory extends DerivedRow {
    private final int index;

    WithHistory(TableRow row, int index) {
      super(row);
      this.index = index;
    }

    @Override
    protected int place(int column) {
      return column < first ? column : ColumnNames.ABSENT;
    }

    @Override
    protected String own(int column) {
      double number = binary(column);
      return Double.isNaN(number)
          ? Objects.requireNonNullElse(histories.of(index).text(column - first), "")
          : Vocabulary.withoutExponent(NumberOutput.toString(number, true));
    }

    @Override
    public boolean isRepeat() {
      return histories.isRepeat(index);
    }

    @Override
    public double binary(int column) {
      return column < first ? row.binary(column) : histories.of(index).number(column - first);
    }
  }
}
