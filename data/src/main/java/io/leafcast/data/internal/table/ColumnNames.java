package io.leafcast.data.internal.table;

import io.leafcast.WrongCallException;
import io.leafcast.data.internal.settings.Spelling;
import io.leafcast.internal.messages.UserText;
import io.leafcast.schemas.internal.event.NameMatcher;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;

/** Finds a table's columns by name: exactly, or else across letter case and spaces. */
public final class ColumnNames {
  public static final int ABSENT = -1;

  private final Table table;
  private final Map<String, Integer> exact = new HashMap<>();
  private final Map<String, Integer> folded = new HashMap<>();

  public ColumnNames(Table table) {
    this.table = table;
    for (String name : table.columns()) {
      folded.merge(NameMatcher.fold(name), exact.size(), (one, another) -> ABSENT);
      exact.put(name, exact.size());
    }
  }

  /** The column's index, or {@link #ABSENT}. */
  public int find(String name) {
    return exact.getOrDefault(name, folded.getOrDefault(NameMatcher.fold(name), ABSENT));
  }

  /**
   * The columns that hold the items of an array, such as tags.0 and tags.1, in the table's order.
   */
  public int[] items(String array) {
    return IntStream.range(0, table.columns().size())
        .filter(
            column ->
                NameMatcher.fold(array)
                    .equals(NameMatcher.arrayOf(NameMatcher.fold(table.columns().get(column)))))
        .toArray();
  }

  /** Returns the default name of an unnamed column: c1 for index 0, and so on. */
  public static String ofPosition(int index) {
    return "c" + (index + 1);
  }

  /**
   * Finds a column by its name, or else by its position from 1. Returns {@link #ABSENT} if neither
   * matches.
   */
  public int findOrPosition(String name) {
    int column = find(name.strip());
    boolean isPosition =
        name.matches("[1-9]\\d{0,8}") && Integer.parseInt(name) <= table.columns().size();
    return column == ABSENT && isPosition ? Integer.parseInt(name) - 1 : column;
  }

  /** The index of the column that an option names, by its name or else by its position from 1. */
  public int require(String name, String option) {
    int column = findOrPosition(name);
    if (column == ABSENT) {
      throw new WrongCallException(option + ": " + describeAbsent(name));
    }
    return column;
  }

  /**
   * Returns a message that there is no such column, which suggests the nearest name or lists the
   * columns.
   */
  public String describeAbsent(String name) {
    String absent = table.name() + " has no column " + UserText.quote(name);
    if (table.shape() == Table.Shape.NO_HEADER) {
      return absent
          + "; it has no header, so give a position from 1 to "
          + table.columns().size()
          + ", or pass --header if its first row holds names";
    }
    return absent
        + Spelling.nearestColumn(name, table.columns())
            .map(near -> "; did you mean " + UserText.quote(near) + "?")
            .orElseGet(() -> "; its columns are " + UserText.list(table.columns()));
  }
}
