package io.leafcast.model.internal.features;

import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.values.Vocabulary;
import io.leafcast.schemas.internal.event.FieldPaths;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The parts of reading a row that depend only on the model, made once and shared by threads. */
public final class FeatureLayout {
  final Features features;
  final @Nullable Label label;
  final @Nullable Vocabulary[] vocabularies;

  final boolean[] isCategory;

  /** Each column's slot where the row does not have the field. */
  final double[] absent;

  /** The count of columns that are missing in a row with no fields. */
  final int absentMissing;

  private final Map<Optional<String>, FieldPaths> pathsByIdField = new ConcurrentHashMap<>();

  public FeatureLayout(Features features, @Nullable Label label) {
    this.features = features;
    this.label = label;
    int columns = features.columns().size();
    vocabularies = new Vocabulary[columns];
    isCategory = new boolean[columns];
    absent = new double[columns];
    Arrays.fill(absent, features.absentIsZero() ? 0 : Double.NaN);
    for (int column = 0; column < columns; column++) {
      isCategory[column] = features.columns().get(column).cardinality() > 0;
      if (features.columns().get(column) instanceof Column.Categorical categories) {
        var vocabulary = new Vocabulary(categories.values());
        vocabularies[column] = vocabulary;
        int zero = features.absentIsZero() ? vocabulary.code("0") : Vocabulary.MISSING;
        absent[column] = zero == Vocabulary.UNSEEN ? unseenSlot(categories) : slot(zero);
      } else if (features.absentIsZero()
          && features.columns().get(column) instanceof Column.Hashed hashed) {
        absent[column] = hashed.code("0");
      }
    }
    absentMissing = (int) Arrays.stream(absent).filter(Double::isNaN).count();
  }

  /** A row buffer that also picks up the named field as the row's id. */
  public FeatureRow newRow(@Nullable String idField) {
    List<@Nullable String> names = new ArrayList<>();
    features.columns().forEach(column -> names.add(column.name()));
    names.add(label == null ? null : label.column());
    names.add(label == null ? null : label.weightColumn());
    names.add(idField);
    return new FeatureRow(this, names);
  }

  /**
   * Each column's slot in a row that does not have the field. Callers must not modify the array.
   */
  public double[] absent() {
    return absent;
  }

  /**
   * Returns the field paths. They are built on first use, since a table's rows do not need them.
   */
  FieldPaths paths(List<@Nullable String> names) {
    return pathsByIdField.computeIfAbsent(
        Optional.ofNullable(names.get(names.size() - 1)), id -> FieldPaths.of(names));
  }

  static double slot(int code) {
    return code == Vocabulary.MISSING ? Double.NaN : code;
  }

  static double unseenSlot(Column.Categorical column) {
    return column.unseen() == Column.Unseen.KEEP ? column.values().size() : Double.NaN;
  }
}
