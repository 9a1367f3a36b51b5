package io.leafcast.schemas.internal.event;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.leafcast.schemas.internal.bytes.ByteTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The fields wanted from an event, as a tree of names. {@code user.age} is found as a field of that
 * very name or as {@code age} inside {@code user}, and {@code sizes.0} as an array's first item.
 */
public final class FieldPaths implements FieldSelector {
  /** The deepest nesting of records, maps and arrays in an event. */
  public static final int MAX_DEPTH = 100;

  private static final int PLANS_KEPT = 8;

  private final Map<String, FieldPaths> children = new HashMap<>();
  private final List<Integer> inside = new ArrayList<>();
  private int[] fields = {};

  private Lookups lookups = Lookups.NONE;

  /** The plans of the last few schemas. A race may lose one, which is then made again. */
  private volatile List<Planned> plans = List.of();

  private record Planned(Object schema, Object plan) {}

  /** The children by their names' bytes, and by their place in an array. Made on first use. */
  private record Lookups(ByteTable names, List<FieldPaths> byName, @Nullable FieldPaths[] items) {
    static final Lookups NONE = new Lookups(new ByteTable(List.of()), List.of(), new FieldPaths[0]);
  }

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

  public static BadEventException tooDeep() {
    return new BadEventException(
        BadEventException.Kind.TOO_LARGE, "the event is nested more than " + MAX_DEPTH + " deep");
  }

  @Override
  public @Nullable FieldPaths child(String name) {
    return children.get(name);
  }

  /** Looks up a child by the bytes of its ASCII name. */
  public @Nullable FieldPaths child(byte[] bytes, int from, int length) {
    Lookups own = lookups();
    int index = own.names().find(bytes, from, length);
    if (index != ByteTable.ABSENT) {
      return own.byName().get(index);
    }
    return own.names().isComplete() ? null : child(new String(bytes, from, length, UTF_8));
  }

  public @Nullable FieldPaths item(int index) {
    @Nullable FieldPaths[] items = lookups().items();
    return index < items.length ? items[index] : child(Integer.toString(index));
  }

  /**
   * Returns a reader's plan for a schema at this path, which is cached for later events. Schemas
   * are compared by identity, since comparing them whole would cost more than planning.
   */
  @SuppressWarnings("ReferenceEquality")
  public <S, P> P plan(S schema, Class<P> type, BiFunction<S, FieldPaths, P> planner) {
    List<Planned> known = plans;
    for (int i = 0; i < known.size(); i++) {
      if (known.get(i).schema() == schema) {
        return type.cast(known.get(i).plan());
      }
    }
    P plan = planner.apply(schema, this);
    plans =
        Stream.concat(Stream.of(new Planned(schema, plan)), known.stream())
            .limit(PLANS_KEPT)
            .toList();
    return plan;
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

  /**
   * Builds the lookup tables on first use. Threads may race to build them, which is harmless since
   * a record's fields are final.
   */
  private Lookups lookups() {
    Lookups own = lookups;
    if (own.byName().size() != children.size()) {
      List<String> names = List.copyOf(children.keySet());
      own =
          new Lookups(
              new ByteTable(names),
              names.stream().map(name -> requireNonNull(child(name))).toList(),
              IntStream.range(0, names.size())
                  .mapToObj(index -> child(Integer.toString(index)))
                  .toArray(FieldPaths[]::new));
      lookups = own;
    }
    return own;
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
