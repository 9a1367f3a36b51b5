package io.leafcast.data.internal.table;

import io.leafcast.LeafcastException;
import io.leafcast.internal.messages.UserText;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Several tables, one after the other, with their columns matched by name. */
public final class Concatenation implements Table {
  /** A file, and the values that its folders give to all its rows. */
  public record Part(Table table, Map<String, String> partition) {}

  private final List<Part> parts;
  private final Table first;
  private final List<String> columns;
  private final Set<String> partitionKeys = new LinkedHashSet<>();

  public Concatenation(List<Part> parts) {
    this.parts = parts;
    first = parts.get(0).table();
    var all = new LinkedHashSet<>(first.columns());
    for (Part part : parts) {
      Table table = part.table();
      if ((table.shape() == Shape.SPARSE) != (first.shape() == Shape.SPARSE)) {
        throw new LeafcastException(
            first.name()
                + " and "
                + table.name()
                + " cannot be read together, since only one of them is LibSVM");
      }
      if (table.shape() == first.shape()
          && (table.shape() == Shape.RECORDS || table.shape() == Shape.SPARSE)) {
        all.addAll(table.columns());
      } else {
        requireColumns(first, table);
        requireColumns(table, first);
      }
      partitionKeys.addAll(part.partition().keySet());
    }
    partitionKeys.removeAll(all);
    all.addAll(partitionKeys);
    columns = List.copyOf(all);
  }

  private static void requireColumns(Table wanted, Table part) {
    var names = new ColumnNames(part);
    for (String name : wanted.columns()) {
      if (names.find(name) == ColumnNames.ABSENT) {
        throw new LeafcastException(
            part.name()
                + " has no column "
                + UserText.quote(name)
                + ", which "
                + wanted.name()
                + " has; files that are read together need the same columns");
      }
    }
  }

  @Override
  public String name() {
    return Table.nameOfMany(first.name(), parts.size());
  }

  @Override
  public String format() {
    return parts.stream()
        .map(part -> part.table().format())
        .distinct()
        .limit(3)
        .collect(Collectors.joining(" or "));
  }

  @Override
  public Shape shape() {
    return first.shape();
  }

  @Override
  public List<String> columns() {
    return columns;
  }

  @Override
  public Set<String> partitionKeys() {
    return partitionKeys;
  }

  @Override
  public long expectedRows() {
    return parts.stream().anyMatch(part -> part.table().expectedRows() == 0)
        ? 0
        : parts.stream().mapToLong(part -> part.table().expectedRows()).sum();
  }

  @Override
  public List<Table> files() {
    return parts.stream().flatMap(part -> part.table().files().stream()).toList();
  }

  @Override
  public Cursor rows() {
    var pass = new Pass();
    return new Cursor(pass, () -> pass.rows.close());
  }

  private final class Pass implements Cursor.Source {
    private final Iterator<Part> left = parts.iterator();
    private Cursor rows = rowsOf(left.next());

    @Override
    public @Nullable TableRow nextRow() {
      while (!rows.next()) {
        if (!left.hasNext()) {
          return null;
        }
        rows.close();
        rows = rowsOf(left.next());
      }
      return rows.row();
    }
  }

  /** Returns one part's rows under the columns of the whole. */
  private Cursor rowsOf(Part part) {
    int[] places = columns.stream().mapToInt(new ColumnNames(part.table())::find).toArray();
    var columnAt = new int[columns.size()];
    for (int column = places.length - 1; column >= 0; column--) {
      if (places[column] != ColumnNames.ABSENT) {
        columnAt[places[column]] = column;
      }
    }
    class Placed extends DerivedRow {
      Placed(TableRow row) {
        super(row);
      }

      @Override
      protected int place(int column) {
        return places[column];
      }

      @Override
      protected String own(int column) {
        return part.partition()
            .getOrDefault(columns.get(column), shape() == Shape.SPARSE ? "0" : "");
      }

      @Override
      public boolean isAbsent(int column) {
        return places[column] == ColumnNames.ABSENT
            ? column < columnsInFiles()
            : super.isAbsent(column);
      }

      @Override
      public int @Nullable [] present() {
        int[] own = row.present();
        return own == null
            ? null
            : IntStream.concat(
                    Arrays.stream(own).map(place -> columnAt[place]),
                    IntStream.range(columnsInFiles(), columns.size()))
                .toArray();
      }
    }
    return part.table().rows().map(Placed::new);
  }
}
