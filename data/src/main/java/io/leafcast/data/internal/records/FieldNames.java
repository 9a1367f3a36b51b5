package io.leafcast.data.internal.records;

import io.leafcast.data.internal.table.Table;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.FieldPaths;
import io.leafcast.schemas.internal.event.FieldSelector;
import io.leafcast.schemas.internal.event.FieldSink;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Collects the dotted names of the values in records, in the order they first come. */
final class FieldNames implements FieldSelector {
  private static final int[] NO_FIELDS = {};
  private static final int LONGEST_NAME = 1000;

  private final Map<String, FieldNames> children = new HashMap<>();
  private final List<FieldNames> all;
  private final String name;
  private final int depth;
  private boolean hasValue;
  private boolean hasNull;

  FieldNames() {
    this(new ArrayList<>(), "", 0);
  }

  private FieldNames(List<FieldNames> all, String name, int depth) {
    this.all = all;
    this.name = name;
    this.depth = depth;
  }

  /**
   * Returns the names. A field that is null in some rows and a nested record in others is not a
   * column itself.
   */
  List<String> names() {
    return all.stream()
        .filter(each -> each.hasValue || (each.hasNull && each.children.isEmpty()))
        .map(each -> each.name)
        .distinct()
        .toList();
  }

  @Override
  public FieldSelector child(String key) {
    FieldNames child = children.get(key);
    if (child == null) {
      if (all.size() == Table.MAX_COLUMNS
          || depth == FieldPaths.MAX_DEPTH
          || name.length() + key.length() > LONGEST_NAME) {
        throw new BadEventException(
            BadEventException.Kind.TOO_LARGE,
            String.format(
                Locale.ROOT,
                "past the limits of %,d fields, %d levels and %,d characters in a name; write very"
                    + " wide rows as LibSVM",
                Table.MAX_COLUMNS,
                FieldPaths.MAX_DEPTH,
                LONGEST_NAME));
      }
      child = new FieldNames(all, depth == 0 ? key : name + "." + key, depth + 1);
      children.put(key, child);
      all.add(child);
    }
    return child;
  }

  @Override
  public int[] fields() {
    hasValue = true;
    return NO_FIELDS;
  }

  @Override
  public void setMissing(FieldSink sink) {
    hasNull = true;
  }
}
