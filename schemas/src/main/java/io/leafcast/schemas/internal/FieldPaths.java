package io.leafcast.schemas.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The fields wanted from an event, as a tree of names. {@code user.age} is found as a field of that
 * very name or as {@code age} inside {@code user}, and {@code sizes.0} as an array's first item.
 */
public final class FieldPaths implements Wanted {
  /** The deepest nesting of records, maps and arrays in an event. */
  public static final int MAX_DEPTH = 100;

  private final Map<String, FieldPaths> children = new HashMap<>();
  private final List<Integer> inside = new ArrayList<>();
  private int[] fields = {};

  private FieldPaths() {}

  /** A name's field is its index in the list. A null takes an index and matches nothing. */
  public static FieldPaths of(List<? extends @Nullable String> names) {
    var root = new FieldPaths();
    for (int field = 0; field < names.size(); field++) {
      String name = names.get(field);
      if (name != null) {
        root.add(name, field);
      }
    }
    return root;
  }

  static BadEventException tooDeep() {
    return new BadEventException(
        BadEventException.Kind.TOO_LARGE, "the event is nested more than " + MAX_DEPTH + " deep");
  }

  @Override
  public @Nullable FieldPaths child(String name) {
    return children.get(name);
  }

  @Override
  public int[] fields() {
    return fields;
  }

  /** A null here makes this field missing, and every field inside it. */
  @Override
  public void setMissing(FieldSink sink) {
    for (int field : fields) {
      sink.setMissing(field);
    }
    for (int i = 0; i < inside.size(); i++) {
      sink.setMissing(inside.get(i));
    }
  }

  /** A record, map or array here is the wrong kind of value, unless fields inside it are wanted. */
  @Override
  public void setStructure(FieldSink sink, String kind) {
    if (children.isEmpty()) {
      for (int field : fields) {
        sink.setStructure(field, kind);
      }
    }
  }

  private void add(String name, int field) {
    String[] parts = name.split("\\.", MAX_DEPTH);
    var path = new FieldPaths[parts.length + 1];
    path[0] = this;
    for (int end = 1; end <= parts.length; end++) {
      path[end] = path[end - 1].children.computeIfAbsent(parts[end - 1], part -> new FieldPaths());
      path[end - 1].inside.add(field);
      for (int start = 0; start < end - 1; start++) {
        String dotted = String.join(".", Arrays.copyOfRange(parts, start, end));
        path[start].children.put(dotted, path[end]);
      }
    }
    FieldPaths leaf = path[parts.length];
    leaf.fields = Arrays.copyOf(leaf.fields, leaf.fields.length + 1);
    leaf.fields[leaf.fields.length - 1] = field;
  }
}
