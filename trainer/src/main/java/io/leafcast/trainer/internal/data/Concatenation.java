package io.leafcast.trainer.internal.data;

import io.leafcast.LeafcastException;
import io.leafcast.schemas.internal.BadEventException;
import java.util.List;
import java.util.stream.Collectors;

/** Several tables, one after the other, with their columns matched by name. */
final class Concatenation implements Table {
  private final List<Table> parts;

  /** For each part, where it keeps each of the first part's columns. */
  private final int[][] places;

  Concatenation(List<Table> parts) {
    this.parts = parts;
    Table first = parts.get(0);
    places = new int[parts.size()][];
    for (int part = 0; part < places.length; part++) {
      places[part] = match(first, parts.get(part));
      match(parts.get(part), first);
    }
  }

  private static int[] match(Table wanted, Table part) {
    var names = new ColumnNames(part);
    var places = new int[wanted.columns().size()];
    for (int column = 0; column < places.length; column++) {
      String name = wanted.columns().get(column);
      places[column] = names.find(name);
      if (places[column] == ColumnNames.ABSENT) {
        throw new LeafcastException(
            part.name()
                + " has no column "
                + BadEventException.quote(name)
                + ", which "
                + wanted.name()
                + " has; files that are read together need the same columns");
      }
    }
    return places;
  }

  @Override
  public String name() {
    return parts.get(0).name() + " and " + (parts.size() - 1) + " more";
  }

  @Override
  public String format() {
    return parts.stream().map(Table::format).distinct().collect(Collectors.joining(" or "));
  }

  @Override
  public List<String> columns() {
    return parts.get(0).columns();
  }

  @Override
  public Cursor rows() {
    return new Cursor() {
      private int part;
      private Cursor rows = parts.get(0).rows();

      @Override
      public boolean next() {
        while (!rows.next()) {
          if (part == parts.size() - 1) {
            return false;
          }
          rows.close();
          rows = parts.get(++part).rows();
        }
        return true;
      }

      @Override
      public String cell(int column) {
        return rows.cell(places[part][column]);
      }

      @Override
      public String where() {
        return rows.where();
      }

      @Override
      public void close() {
        rows.close();
      }
    };
  }
}
