package io.leafcast.trainer.internal.data;

import io.leafcast.WrongCallException;
import io.leafcast.model.internal.Cells;
import io.leafcast.schemas.internal.BadEventException;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** Finds a table's columns by name: exactly, or else in another letter case. */
public final class ColumnNames {
  public static final int ABSENT = -1;

  private static final int NAMES_LISTED = 12;
  private static final int LONGEST_NAME = 40;

  private final Table table;
  private final Map<String, Integer> exact = new HashMap<>();
  private final Map<String, Integer> folded = new HashMap<>();

  public ColumnNames(Table table) {
    this.table = table;
    for (String name : table.columns()) {
      folded.merge(fold(name), exact.size(), (one, another) -> ABSENT);
      exact.put(name, exact.size());
    }
  }

  /** The column's index, or {@link #ABSENT}. */
  public int find(String name) {
    return exact.getOrDefault(name, folded.getOrDefault(fold(name), ABSENT));
  }

  /** Whether the table has a column spelled just so. */
  boolean hasExactly(String name) {
    return exact.containsKey(name);
  }

  /** The index of the column that an option names. */
  public int require(String name, String option) {
    int column = find(name.strip());
    if (column == ABSENT) {
      throw new WrongCallException(option + ": " + describeAbsent(name));
    }
    return column;
  }

  /** Says that there is no such column, and names the nearest or else what there is. */
  public String describeAbsent(String name) {
    String absent = table.name() + " has no column " + BadEventException.quote(name);
    List<String> columns = table.columns();
    boolean headerless = columns.stream().anyMatch(each -> !Double.isNaN(Cells.number(each)));
    String nearest = Collections.min(columns, Comparator.comparingInt(each -> edits(name, each)));
    if (!headerless && edits(name, nearest) <= (name.length() + 2) / 4) {
      return absent + "; did you mean " + BadEventException.quote(nearest) + "?";
    }
    return absent
        + "; its columns are "
        + list(columns)
        + (headerless ? "; if those are values, add a header line" : "");
  }

  /** The first few names, for a message. */
  public static String list(List<String> names) {
    return list(names, NAMES_LISTED);
  }

  public static String list(List<String> names, int most) {
    String first =
        names.stream()
            .limit(most)
            .map(name -> BadEventException.printable(name, LONGEST_NAME))
            .collect(Collectors.joining(", "));
    int more = names.size() - most;
    return more > 0 ? first + " and " + more + " more" : first;
  }

  private static String fold(String name) {
    return name.toLowerCase(Locale.ROOT);
  }

  /** The count of insertions, deletions, changes and swaps of neighbours between two names. */
  private static int edits(String one, String other) {
    String from = fold(BadEventException.printable(one, LONGEST_NAME));
    String to = fold(BadEventException.printable(other, LONGEST_NAME));
    var cost = new int[from.length() + 1][to.length() + 1];
    for (int i = 0; i <= from.length(); i++) {
      for (int j = 0; j <= to.length(); j++) {
        if (i == 0 || j == 0) {
          cost[i][j] = i + j;
          continue;
        }
        int change = cost[i - 1][j - 1] + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
        cost[i][j] = Math.min(change, Math.min(cost[i - 1][j], cost[i][j - 1]) + 1);
        if (i > 1
            && j > 1
            && from.charAt(i - 1) == to.charAt(j - 2)
            && from.charAt(i - 2) == to.charAt(j - 1)) {
          cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
      }
    }
    return cost[from.length()][to.length()];
  }
}
