package io.leafcast.model.internal.definition;

import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.expression.Formula;
import io.leafcast.model.internal.expression.Operand;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.values.AmountFormat;
import io.leafcast.model.internal.values.ValueRules;
import java.io.Serializable;
import java.util.HashSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The model's feature pipeline. A row becomes an array of doubles, called slots: first one for each
 * column, then one for each transform.
 *
 * @param absentIsZero whether a field that the row does not have is 0, as in LibSVM, or missing
 * @param history the features that fill the columns of their names; null for a model with none
 * @param formulas each fills the column that bears its name
 * @param operandsOnly how many of the last columns are there only for the formulas to read
 */
public record Features(
    List<Column> columns,
    boolean absentIsZero,
    List<Transform> transforms,
    ValueRules rules,
    @Nullable HistoryDefinition history,
    List<Formula> formulas,
    int operandsOnly)
    implements Serializable {
  public static final int MAX_SLOTS = 2_000_000;

  public Features {
    columns = List.copyOf(columns);
    transforms = List.copyOf(transforms);
    ModelChecks.require(!columns.isEmpty(), "it has no columns");
    ModelChecks.atMost(
        (long) columns.size() + transforms.size(), MAX_SLOTS, "columns and transforms");
    var names = new HashSet<String>();
    for (Column column : columns) {
      String name = UserText.quote(column.name());
      ModelChecks.require(names.add(column.name()), "two columns are named " + name);
      if (column instanceof Column.Categorical categories) {
        ModelChecks.require(
            new HashSet<>(categories.values()).size() == categories.values().size(),
            "column " + name + " lists a category twice");
      }
    }
    ModelChecks.require(
        history == null || names.containsAll(history.names()), "a history feature has no column");
    formulas = List.copyOf(formulas);
    ModelChecks.atMost(formulas.size(), Formula.MOST, "derived fields");
    List<String> derived = Formula.namesOf(formulas);
    ModelChecks.require(
        names.containsAll(derived)
            && operandsOnly >= 0
            && operandsOnly <= columns.size()
            && Formula.operandsOf(formulas).stream()
                .map(Operand::name)
                .allMatch(name -> names.contains(name) && !derived.contains(name)),
        "a derived field or its operand has no column");
    checkNewKinds(columns, rules);
    int[] cardinalities = cardinalities(columns, transforms);
    for (int i = 0; i < transforms.size(); i++) {
      transforms.get(i).validate(new SlotTypes(cardinalities, columns.size() + i));
    }
  }

  /** Makes features with no history. */
  public Features(
      List<Column> columns,
      boolean absentIsZero,
      List<Transform> transforms,
      ValueRules rules,
      @Nullable HistoryDefinition history) {
    this(columns, absentIsZero, transforms, rules, history, List.of(), 0);
  }

  public Features(
      List<Column> columns, boolean absentIsZero, List<Transform> transforms, ValueRules rules) {
    this(columns, absentIsZero, transforms, rules, null);
  }

  /** The columns that a row's fields fill. */
  public List<Column> fields() {
    return columns.stream().filter(this::isField).toList();
  }

  /** Whether a row gives the column, which is otherwise made of others. */
  public boolean isField(Column column) {
    return !(column instanceof Column.Derived)
        && formulas.stream().map(Formula::name).noneMatch(column.name()::equals);
  }

  /**
   * The same with formulas for some columns. It gains a last column for each operand that has none.
   */
  public Features withFormulas(List<Formula> all) {
    List<String> names = columns.stream().map(Column::name).toList();
    List<Formula> own = all.stream().filter(formula -> names.contains(formula.name())).toList();
    List<Column> added =
        Formula.operandsOf(own).stream()
            .filter(operand -> !names.contains(operand.name()))
            .map(Column::of)
            .toList();
    return new Features(
        Stream.concat(columns.stream(), added.stream()).toList(),
        absentIsZero,
        transforms.stream()
            .map(each -> each.moved(slot -> slot < columns.size() ? slot : slot + added.size()))
            .toList(),
        rules,
        history,
        own,
        operandsOnly + added.size());
  }

  public Features withTransforms(List<Transform> others) {
    return new Features(columns, absentIsZero, others, rules, history, formulas, operandsOnly);
  }

  public Features withRules(ValueRules others) {
    return new Features(columns, absentIsZero, transforms, others, history, formulas, operandsOnly);
  }

  public Features withHistory(@Nullable HistoryDefinition other) {
    return new Features(columns, absentIsZero, transforms, rules, other, formulas, operandsOnly);
  }

  /** For each history feature, the index of its column. */
  public int[] historyColumns() {
    if (history == null) {
      return new int[0];
    }
    List<String> names = columns.stream().map(Column::name).toList();
    return history.names().stream().mapToInt(names::indexOf).toArray();
  }

  /** The fields that an event must bring itself, which are all but the history features. */
  public List<Column> ownFields() {
    List<String> computed = history == null ? List.of() : history.names();
    return fields().stream().filter(column -> !computed.contains(column.name())).toList();
  }

  public SlotTypes slots() {
    return new SlotTypes(cardinalities(columns, transforms), slotCount());
  }

  public int slotCount() {
    return columns.size() + transforms.size();
  }

  /** Returns a copy that reads other columns, which must be of the same kinds. */
  public Features with(List<Column> others) {
    return new Features(others, absentIsZero, transforms, rules, history, formulas, operandsOnly);
  }

  /** For each slot, the columns of the fields that it is made of. */
  public int[][] sources() {
    var sources = new int[slotCount()][];
    for (int slot = 0; slot < sources.length; slot++) {
      sources[slot] =
          slot < columns.size()
              ? columns.get(slot) instanceof Column.Derived derived
                  ? derived.inputs()
                  : new int[] {slot}
              : IntStream.of(transforms.get(slot - columns.size()).inputs())
                  .flatMap(input -> IntStream.of(sources[input]))
                  .distinct()
                  .toArray();
    }
    return sources;
  }

  /** Fills the transforms' slots from the columns' slots. */
  public void derive(double[] slots) {
    derive(transforms, columns.size(), slots);
  }

  /** Fills the slots of any list of transforms, starting at slot {@code first}. */
  public static void derive(List<Transform> transforms, int first, double[] slots) {
    for (int i = 0; i < transforms.size(); i++) {
      slots[first + i] = transforms.get(i).apply(slots);
    }
  }

  private static int[] cardinalities(List<Column> columns, List<Transform> transforms) {
    return IntStream.concat(
            columns.stream().mapToInt(Column::cardinality),
            transforms.stream().mapToInt(Transform::cardinality))
        .toArray();
  }

  private static void checkNewKinds(List<Column> columns, ValueRules rules) {
    for (int index = 0; index < columns.size(); index++) {
      Column column = columns.get(index);
      ModelChecks.require(
          !rules.legacy()
              || column.cardinality() > 0
              || (column instanceof Column.Numeric numbers
                  && numbers.format().equals(AmountFormat.PLAIN)),
          "a column needs rules for reading values, and it has none");
      ModelChecks.require(
          rules.isAtLeast(ValueRules.Edition.THIRD)
              || !(column instanceof Column.Hashed hashed && hashed.rule() != null),
          "a hashed column has a rule for keys, and the model's rules have none");
      if (column instanceof Column.Derived derived) {
        Class<?> wanted = derived instanceof Column.Tag ? Column.Tags.class : Column.Time.class;
        for (int input : derived.inputs()) {
          ModelChecks.require(
              input >= 0 && input < index && wanted.isInstance(columns.get(input)),
              "column "
                  + UserText.quote(column.name())
                  + " is derived from the wrong kind of column");
        }
      }
    }
  }
}
