package io.leafcast.modeltopic.internal.checks;

import io.leafcast.LeafcastException;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.Model;
import io.leafcast.model.ModelColumn;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.history.HistoryDefinition;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/** Compares the columns of a model that is about to be published with the live version's. */
public final class ColumnChanges {

  private ColumnChanges() {}

  /** Says where events that suit the live version may not suit the next one. */
  public static List<String> warnings(Model live, Model next) {
    Map<String, ModelColumn.Kind> before = kinds(live);
    Map<String, ModelColumn.Kind> after = kinds(next);
    HistoryDefinition history = next.definition().features().history();
    List<String> inputs = history == null ? List.of() : history.fields();
    var warnings = new ArrayList<String>();
    BiConsumer<Stream<String>, String> warn =
        (columns, what) -> {
          List<String> names = columns.toList();
          if (!names.isEmpty()) {
            warnings.add(what + UserText.list(names));
          }
        };
    warn.accept(
        after.keySet().stream().filter(name -> !before.containsKey(name)),
        "events may lack columns that the live version does not read: ");
    warn.accept(
        before.keySet().stream().filter(name -> !after.containsKey(name) && !inputs.contains(name)),
        "this model does not read the live version's columns ");
    for (ModelColumn.Kind was : ModelColumn.Kind.values()) {
      for (ModelColumn.Kind is : ModelColumn.Kind.values()) {
        warn.accept(
            after.keySet().stream()
                .filter(name -> is != was && after.get(name) == is && before.get(name) == was),
            "these are %s to the live version, and %s to this model: "
                .formatted(plural(was), plural(is)));
      }
    }
    return warnings;
  }

  /** Refuses a model whose probability is that of another outcome than the live version's. */
  public static void requireSameLabel(Model live, Model next) {
    Label before = live.definition().label();
    Label after = next.definition().label();
    if (before != null && after != null && after.read(before.positive()) != 1) {
      throw new LeafcastException(
          "this model gives the probability of %s in the column %s, and the live version that of %s; train it with the same positive label, or pass --force"
              .formatted(
                  UserText.quote(after.positive()),
                  UserText.quote(after.column()),
                  UserText.quote(before.positive())));
    }
  }

  /** Whether each column is a category. */
  private static Map<String, ModelColumn.Kind> kinds(Model model) {
    var kinds = new LinkedHashMap<String, ModelColumn.Kind>();
    model.describeColumns().forEach(column -> kinds.put(column.name(), column.kind()));
    model.historyColumns().forEach(kinds::remove);
    return kinds;
  }

  private static String plural(ModelColumn.Kind kind) {
    return switch (kind) {
      case NUMBER -> "numbers";
      case CATEGORY -> "categories";
      case TIME -> "times";
      case TAGS -> "tags";
    };
  }
}
