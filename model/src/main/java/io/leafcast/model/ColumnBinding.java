package io.leafcast.model;

import io.leafcast.WrongCallException;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.kernel.CompiledModel;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;

/**
 * Your list of columns, matched to a model's. It is immutable and safe to share; each thread makes
 * its own scorer or block from it.
 *
 * @see Model#bind
 */
public final class ColumnBinding {
  /** Stands for a column of yours that the model does not read. */
  static final int UNREAD = -1;

  private static final int NAMES_IN_A_MESSAGE = 8;

  private final CompiledModel model;
  private final List<String> columns;

  /** For each of your columns, the index of the model's. */
  private final int[] fields;

  ColumnBinding(CompiledModel model, List<String> columns, boolean allowsAbsent) {
    this.model = model;
    this.columns = List.copyOf(columns);
    var unbound = new LinkedHashMap<String, Integer>();
    for (Column column : model.definition().features().columns()) {
      unbound.put(column.name(), unbound.size());
    }
    int all = unbound.size();
    var named = new HashSet<String>();
    fields = new int[this.columns.size()];
    for (int index = 0; index < fields.length; index++) {
      String name = this.columns.get(index);
      if (!named.add(name)) {
        throw new WrongCallException(
            UserText.quote(name) + " is in the list twice; name each column once");
      }
      fields[index] = Objects.requireNonNullElse(unbound.remove(name), UNREAD);
    }
    if (unbound.size() == all || (!unbound.isEmpty() && !allowsAbsent)) {
      throw new WrongCallException(
          "the list lacks the model's %s%s; names must match exactly, with dots for nested fields%s"
              .formatted(
                  unbound.keySet().stream()
                      .limit(NAMES_IN_A_MESSAGE)
                      .map(UserText::quote)
                      .collect(Collectors.joining(", ")),
                  unbound.size() > NAMES_IN_A_MESSAGE ? " and others" : "",
                  unbound.size() == all ? "" : ". To score without them, call bindSome"));
    }
  }

  /** Returns your columns, whose indices the setters of {@link RowValues} take. */
  public List<String> columns() {
    return columns;
  }

  /** Returns a scorer of one row at a time, for one thread. */
  public BoundScorer newScorer() {
    return new BoundScorer(model, newRow());
  }

  /** Returns an empty block of rows, for one thread. */
  public RowBlock newBlock() {
    return new RowBlock(model, this);
  }

  RowValues newRow() {
    return new RowValues(model.newRow(null), fields);
  }
}
