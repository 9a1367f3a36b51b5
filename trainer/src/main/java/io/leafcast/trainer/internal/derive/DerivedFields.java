package io.leafcast.trainer.internal.derive;

import static java.util.Objects.requireNonNull;

import io.leafcast.WrongCallException;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Table;
import io.leafcast.history.internal.files.HistorySettings;
import io.leafcast.model.internal.expression.Expression;
import io.leafcast.model.internal.expression.Formula;
import io.leafcast.model.internal.expression.Operand;
import io.leafcast.model.internal.expression.ValueType;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryFeature;
import io.leafcast.model.internal.values.AmountFormat;
import io.leafcast.model.internal.values.ValueRules;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The derived fields of one run. Those that use no history are typed first, since the history may
 * use them, and the others once the history is known. A field that uses an earlier one takes that
 * one's tree into its own.
 */
public final class DerivedFields {
  private final Table table;
  private final ColumnNames names;
  private final List<SqlSource> early = new ArrayList<>();
  private final List<SqlSource> late = new ArrayList<>();
  private final Map<String, Expression> typed = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
  private final Map<String, Operand> operands = new HashMap<>();

  public DerivedFields(Table table, Settings settings) {
    this.table = table;
    names = new ColumnNames(table);
    List<String> given = settings.all(SqlSource.SETTING);
    if (given.size() > Formula.MOST) {
      throw new WrongCallException(
          "a model can have " + Formula.MOST + " derived fields; leave some --derive out");
    }
    if (table.shape() == Table.Shape.SPARSE) {
      settings.refuse(
          List.of(SqlSource.SETTING), "does not go with LibSVM, whose columns have no names");
    }
    for (String each : given) {
      SqlSource source = SqlSource.parse(each);
      if (names.find(source.name()) != ColumnNames.ABSENT
          || Stream.concat(early.stream(), late.stream())
              .map(SqlSource::name)
              .anyMatch(source.name()::equalsIgnoreCase)) {
        throw source.refusal(
            0, "a column or another derived field has that name; choose a new one");
      }
      boolean usesHistory =
          source.names().stream()
              .anyMatch(
                  word ->
                      HistoryFeature.isName(word)
                          || late.stream().map(SqlSource::name).anyMatch(word::equalsIgnoreCase));
      (usesHistory ? late : early).add(source);
    }
  }

  /** The history features that they name, which are computed without being asked for again. */
  public List<String> historyFeatures() {
    return late.stream()
        .flatMap(source -> source.names().stream())
        .filter(HistoryFeature::isName)
        .distinct()
        .toList();
  }

  /** The table's columns, and after them those of {@link #beforeHistory}. It is only for names. */
  public Table schema() {
    return new DerivedTable(
        table,
        early.stream()
            .map(source -> new Formula(source.name(), Expression.number(0), List.of()))
            .toList(),
        ValueRules.DEFAULT);
  }

  /**
   * Types those that use no history.
   *
   * @param columns says how the table's column at an index is written, or throws {@link
   *     IllegalArgumentException} if it must not be read
   */
  public List<Formula> beforeHistory(IntFunction<Operand> columns, ZoneId zone) {
    return early.stream().map(source -> formula(source, columns, null, zone)).toList();
  }

  public List<Formula> afterHistory(
      IntFunction<Operand> columns, @Nullable HistoryDefinition history, ZoneId zone) {
    return late.stream().map(source -> formula(source, columns, history, zone)).toList();
  }

  private Formula formula(
      SqlSource source,
      IntFunction<Operand> columns,
      @Nullable HistoryDefinition history,
      ZoneId zone) {
    Expression expression =
        new SqlTyping(source, name -> field(name, columns, history), new SqlFunctions(zone))
            .typed();
    if (expression.fields().isEmpty()) {
      throw source.refusal(
          0,
          "it reads no column, so it is the same for every row; a name goes in double quotes, not"
              + " single ones");
    }
    if (expression.type() == ValueType.TIME) {
      throw source.refusal(
          0,
          "it gives a time; take a part such as hour(...), or subtract another time for the seconds"
              + " between them");
    }
    typed.put(source.name(), expression);
    return new Formula(
        source.name(),
        expression,
        expression.fields().stream().map(name -> requireNonNull(operands.get(name))).toList());
  }

  private Expression field(
      String name, IntFunction<Operand> columns, @Nullable HistoryDefinition history) {
    Expression earlier = typed.get(name);
    if (earlier != null) {
      return earlier;
    }
    int column = names.find(name);
    if (HistoryFeature.isName(name) && history != null) {
      String wanted = HistorySettings.feature(name).name();
      HistoryFeature feature =
          history.features().stream()
              .filter(each -> each.name().equalsIgnoreCase(wanted))
              .findAny()
              .orElseThrow(
                  () -> new IllegalArgumentException("is not among the history's features"));
      return Expression.field(
          operands.computeIfAbsent(
              feature.name(),
              own ->
                  history.givesText(feature)
                      ? Operand.text(own, history.keepsNa().contains(feature.column()))
                      : Operand.number(own, AmountFormat.PLAIN)));
    }
    if (column == ColumnNames.ABSENT) {
      throw new IllegalArgumentException(
          name.matches(".* by .* over .*")
              ? "is no history feature; write one like \"mean(amount) by card over 7d\""
              : "is no column and no earlier derived field, and text goes in single quotes: "
                  + names.describeAbsent(name));
    }
    return Expression.field(
        operands.computeIfAbsent(table.columns().get(column), own -> columns.apply(column)));
  }
}
