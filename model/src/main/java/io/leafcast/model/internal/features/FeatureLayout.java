package io.leafcast.model.internal.features;

import static java.util.Objects.requireNonNull;

import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.expression.Expression;
import io.leafcast.model.internal.expression.ExpressionCompiler;
import io.leafcast.model.internal.expression.Formula;
import io.leafcast.model.internal.expression.Operand;
import io.leafcast.model.internal.expression.Operator;
import io.leafcast.model.internal.values.MissingValues;
import io.leafcast.model.internal.values.Vocabulary;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.FieldPaths;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The parts of reading a row that depend only on the model, made once and shared by threads. */
public final class FeatureLayout {
  private static final int NAMES_IN_A_MESSAGE = 5;

  final Features features;
  final @Nullable Label label;
  final @Nullable Vocabulary[] vocabularies;

  final boolean[] isCategory;
  final boolean[] isNumber;
  final boolean[] isDerived;
  final MissingValues missing;
  final NumberReader numbers;
  final KeyReader keys;
  final TransformKernel transforms;

  /** For a column of tags, the columns of its words, in the order of its vocabulary. */
  final int[] @Nullable [] tagColumns;

  /** The times and what is derived from them, in order. They are never 0 for being absent. */
  final int[] timeColumns;

  final int[] durationColumns;

  /** Each fills one column of a row from its others. */
  final List<Consumer<FeatureRow>> formulas;

  /** By column, how the formulas read it, if any does. */
  final @Nullable Operand[] operands;

  /** For each history feature, its column. */
  final int[] historyColumns;

  /** Whether an event has fields of its own for the model, and not only its history. */
  final boolean hasOwnFields;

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
    isNumber = new boolean[columns];
    isDerived = new boolean[columns];
    missing = new MissingValues(features.rules());
    numbers = new NumberReader(features, missing);
    keys = new KeyReader(features, missing);
    transforms = new TransformKernel(features);
    absent = new double[columns];
    Arrays.fill(absent, features.absentIsZero() ? 0 : Double.NaN);
    for (int column = 0; column < columns; column++) {
      isCategory[column] = features.columns().get(column).cardinality() > 0;
      isNumber[column] = features.columns().get(column) instanceof Column.Numeric;
      isDerived[column] = features.columns().get(column) instanceof Column.Derived;
      if (features.columns().get(column) instanceof Column.Categorical categories) {
        var vocabulary = new Vocabulary(categories.values(), features.rules());
        vocabularies[column] = vocabulary;
        int zero = features.absentIsZero() ? vocabulary.code("0") : Vocabulary.MISSING;
        absent[column] = zero == Vocabulary.UNSEEN ? unseenSlot(categories) : slot(zero);
      } else if (features.absentIsZero()
          && features.columns().get(column) instanceof Column.Hashed hashed) {
        absent[column] = hashed.code("0");
      }
    }
    timeColumns =
        columnsOf(
            each ->
                each instanceof Column.Time
                    || each instanceof Column.TimePart
                    || each instanceof Column.Interval);
    IntStream.of(timeColumns).forEach(column -> absent[column] = Double.NaN);
    durationColumns = IntStream.range(0, columns).filter(numbers::isDuration).toArray();
    historyColumns = features.historyColumns();
    formulas = features.formulas().stream().map(this::compiled).toList();
    operands = operandsOf(features);
    hasOwnFields = !features.ownFields().isEmpty();
    tagColumns = new int[columns][];
    IntStream.of(columnsOf(Column.Tags.class::isInstance)).forEach(this::layOutTags);
    absentMissing =
        (int)
            IntStream.range(0, columns)
                .filter(column -> !isDerived[column] && Double.isNaN(absent[column]))
                .count();
  }

  /** A row buffer that also picks up the named field as the row's id. */
  public FeatureRow newRow(@Nullable String idField) {
    List<@Nullable String> names = new ArrayList<>();
    features
        .columns()
        .forEach(column -> names.add(features.isField(column) ? column.name() : null));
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
   * Returns the field paths of the model's own names. They are built on first use, since a table's
   * rows do not need them.
   */
  FieldPaths sharedPaths(List<@Nullable String> names) {
    return pathsByIdField.computeIfAbsent(
        Optional.ofNullable(names.get(names.size() - 1)), id -> paths(names));
  }

  FieldPaths paths(List<@Nullable String> names) {
    if (features.rules().legacy()) {
      return FieldPaths.of(names);
    }
    var itemFields = new HashMap<String, Integer>();
    for (int column = 0; column < tagColumns.length; column++) {
      if (tagColumns[column] != null) {
        itemFields.put(requireNonNull(names.get(column)), itemField(column));
      }
    }
    return FieldPaths.of(
        names, nearField(), itemFields, features.rules().arrayLengths(), notAnArrayField());
  }

  /** The field after the label, the weight and the id, which takes any name that nearly matches. */
  int nearField() {
    return absent.length + 3;
  }

  int notAnArrayField() {
    return nearField() + 1;
  }

  /** The field that takes the items of a column of tags. */
  int itemField(int column) {
    return notAnArrayField() + 1 + column;
  }

  static double slot(int code) {
    return code == Vocabulary.MISSING ? Double.NaN : code;
  }

  static double unseenSlot(Column.Categorical column) {
    return column.unseen() == Column.Unseen.KEEP ? column.values().size() : Double.NaN;
  }

  /** A row with no tags is the same whether its field is absent, null, blank or an empty array. */
  private void layOutTags(int column) {
    int[] words = columnsOf(each -> each instanceof Column.Tag tag && tag.input() == column);
    tagColumns[column] = words;
    vocabularies[column] =
        new Vocabulary(
            IntStream.of(words)
                .mapToObj(word -> ((Column.Tag) features.columns().get(word)).word())
                .toList(),
            features.rules());
    absent[column] = 0;
    IntStream.of(words).forEach(word -> absent[word] = 0);
  }

  private static @Nullable Operand[] operandsOf(Features features) {
    List<String> names = features.columns().stream().map(Column::name).toList();
    var operands = new Operand[names.size()];
    Formula.operandsOf(features.formulas())
        .forEach(operand -> operands[names.indexOf(operand.name())] = operand);
    return operands;
  }

  private Consumer<FeatureRow> compiled(Formula formula) {
    List<String> names = features.columns().stream().map(Column::name).toList();
    var compiler = new ExpressionCompiler(names::indexOf, features.rules().zone());
    int column = names.indexOf(formula.name());
    if (isNumber[column] && !formula.givesText()) {
      ExpressionCompiler.Numbers number = compiler.numbers(formula.expression());
      return row -> row.setDouble(column, number.of(row));
    }
    // As a category or a key, a condition is 1 or 0 too.
    ExpressionCompiler.Texts text =
        compiler.texts(
            formula.givesText()
                ? formula.expression()
                : Expression.of(Operator.ADD, formula.expression(), Expression.number(0)));
    return row -> row.setText(column, Objects.requireNonNullElse(text.of(row), ""));
  }

  private int[] columnsOf(Predicate<Column> kind) {
    return IntStream.range(0, features.columns().size())
        .filter(column -> kind.test(features.columns().get(column)))
        .toArray();
  }

  /** The refusal of an event that shares no field with the model. */
  BadEventException noColumns() {
    return new BadEventException(
        BadEventException.Kind.NO_COLUMNS,
        "the event has none of the model's columns (%s); names must match%s, with dots for nested fields"
            .formatted(
                UserText.list(
                    features.ownFields().stream().map(Column::name).toList(), NAMES_IN_A_MESSAGE),
                features.rules().legacy() ? " exactly" : ""));
  }
}
