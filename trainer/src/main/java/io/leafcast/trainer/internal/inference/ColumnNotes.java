package io.leafcast.trainer.internal.inference;

import static java.util.Objects.requireNonNull;

import io.leafcast.ProgressListener;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;

/** Tells the user what kind each of the model's columns was taken for. */
public final class ColumnNotes {
  private static final int NAMES_SHOWN = 50;

  private ColumnNotes() {}

  public static void write(Features features, Set<String> leftOut, ProgressListener listener) {
    List<Column> columns = features.columns();
    List<String> ofHistory = features.history() == null ? List.of() : features.history().names();
    var byKind = new LinkedHashMap<String, List<String>>();
    List.of("Numbers", "Categories", "Tags", "From times")
        .forEach(kind -> byKind.put(kind, new ArrayList<>()));
    BiConsumer<String, String> add = (kind, shown) -> requireNonNull(byKind.get(kind)).add(shown);
    for (int index = 0; index < columns.size(); index++) {
      Column column = columns.get(index);
      int input = index;
      if (ofHistory.contains(column.name())) {
        continue;
      }
      if (column instanceof Column.Categorical values) {
        add.accept("Categories", column.name() + " (" + values.values().size() + ")");
      } else if (column instanceof Column.Hashed) {
        add.accept("Categories", column.name() + " (hashed)");
      } else if (column instanceof Column.Numeric) {
        add.accept("Numbers", column.name());
      } else if (column instanceof Column.Tags) {
        long tags =
            columns.stream()
                .filter(each -> each instanceof Column.Tag tag && tag.input() == input)
                .count();
        add.accept("Tags", column.name() + " (" + tags + ")");
      } else if (column instanceof Column.Time time
          ? time.isFeature()
          : !(column instanceof Column.Tag)) {
        add.accept("From times", column.name());
      }
    }
    byKind.forEach(
        (kind, names) -> {
          if (!names.isEmpty()) {
            listener.note(kind + ": " + UserText.list(names, NAMES_SHOWN));
          }
        });
    if (!leftOut.isEmpty()) {
      listener.note("Left out: " + UserText.list(List.copyOf(leftOut), NAMES_SHOWN));
    }
  }
}
