package io.leafcast.model.internal.expression;

import com.fasterxml.jackson.core.io.NumberOutput;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.model.internal.values.Vocabulary;
import java.time.Instant;
import java.time.ZoneId;
import java.time.temporal.ChronoField;
import java.util.Locale;
import java.util.function.BiPredicate;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns an expression into functions of a row, which any thread may call. A null is NaN among
 * numbers, times and conditions. So is any result that is not finite, as after a division by zero.
 * Only StrictMath is used, so every JVM gives the same bits.
 *
 * @param columns gives the index of each field in the row
 * @param zone the clock by which the parts of a time are read
 */
public record ExpressionCompiler(ToIntFunction<String> columns, ZoneId zone) {
  /** The values that an expression reads. */
  public interface Row {
    double number(int column);

    @Nullable String operandText(int column);
  }

  /** An expression that is not text. */
  public interface Numbers {
    double of(Row row);
  }

  /** An expression as text. */
  public interface Texts {
    @Nullable String of(Row row);
  }

  private interface OfTexts {
    double of(String one, String other);
  }

  /** A whole number has no decimal point. */
  public static @Nullable String spelled(double number) {
    return Double.isNaN(number)
        ? null
        : Cells.category(Vocabulary.withoutExponent(NumberOutput.toString(number, true)));
  }

  public Numbers numbers(Expression node) {
    return switch (node.operator()) {
      case NUMBER_LITERAL, TIME_LITERAL, BOOLEAN_LITERAL -> row -> node.number();
      case NUMBER_FIELD, TIME_FIELD -> {
        int column = columns.applyAsInt(node.text());
        yield row -> finite(row.number(column));
      }
      case ADD -> two(node, Double::sum);
      case SUBTRACT -> two(node, (one, other) -> one - other);
      case MULTIPLY -> two(node, (one, other) -> one * other);
      case DIVIDE -> two(node, (one, other) -> one / other);
      case MOD -> two(node, (one, other) -> one % other);
      case POWER -> two(node, StrictMath::pow);
      case ROUND -> two(node, ExpressionCompiler::rounded);
      case ELAPSED -> two(node, (one, other) -> (one - other) / 1000);
      case ABS -> one(node, Math::abs);
      case FLOOR -> one(node, Math::floor);
      case CEIL -> one(node, Math::ceil);
      case SQRT -> one(node, Math::sqrt);
      case LN -> one(node, StrictMath::log);
      case LOG10 -> one(node, StrictMath::log10);
      case EXP -> one(node, StrictMath::exp);
      case NOT -> one(node, truth -> 1 - truth);
      case EPOCH -> one(node, millis -> millis / 1000);
      case MINUTE -> part(node, ChronoField.MINUTE_OF_HOUR);
      case HOUR -> part(node, ChronoField.HOUR_OF_DAY);
      case ISODOW -> part(node, ChronoField.DAY_OF_WEEK);
      case DAY -> part(node, ChronoField.DAY_OF_MONTH);
      case MONTH -> part(node, ChronoField.MONTH_OF_YEAR);
      case YEAR -> part(node, ChronoField.YEAR);
      case LENGTH -> ofTexts(node, (text, same) -> TextFunctions.length(text));
      case STRPOS -> ofTexts(node, TextFunctions::position);
      case LIKE -> ofTexts(node, (text, pattern) -> truth(TextFunctions.isLike(text, pattern)));
      case EQUAL ->
          hasText(node)
              ? ofTexts(node, (one, other) -> truth(one.equals(other)))
              : two(node, (one, other) -> truth(one == other));
      case LESS ->
          hasText(node)
              ? ofTexts(node, (one, other) -> truth(one.compareTo(other) < 0))
              : two(node, (one, other) -> truth(one < other));
      case IS_NULL -> isNull(node.arguments().get(0));
      case AND -> folded(node, (one, other) -> one == 0 || other == 0 ? 0 : one * other);
      case OR -> folded(node, (one, other) -> one == 1 || other == 1 ? 1 : one + other);
      case COALESCE -> folded(node, (one, other) -> Double.isNaN(one) ? other : one);
      case LEAST -> folded(node, (one, other) -> Double.isNaN(one) || other < one ? other : one);
      case GREATEST -> folded(node, (one, other) -> Double.isNaN(one) || other > one ? other : one);
      case CASE -> {
        Numbers[] values = node.arguments().stream().map(this::numbers).toArray(Numbers[]::new);
        ToIntFunction<Row> chosen = branch(node);
        yield row -> values[chosen.applyAsInt(row)].of(row);
      }
      default -> row -> Double.NaN;
    };
  }

  public Texts texts(Expression node) {
    if (node.type() != ValueType.TEXT) {
      Numbers number = numbers(node);
      return node.type() == ValueType.BOOLEAN
          ? row -> Double.isNaN(number.of(row)) ? null : Boolean.toString(number.of(row) == 1)
          : row -> spelled(number.of(row));
    }
    return switch (node.operator()) {
      case TEXT_LITERAL -> row -> node.text();
      case TEXT_FIELD -> {
        int column = columns.applyAsInt(node.text());
        yield row -> row.operandText(column);
      }
      case LOWER -> strict(node, all -> all[0].toLowerCase(Locale.ROOT));
      case UPPER -> strict(node, all -> all[0].toUpperCase(Locale.ROOT));
      case TRIM -> strict(node, all -> all[0].strip());
      case REPLACE -> strict(node, all -> TextFunctions.replace(all[0], all[1], all[2]));
      case CONCAT ->
          strict(
              node,
              all -> {
                TextFunctions.requireRoom(Stream.of(all).mapToLong(String::length).sum());
                return String.join("", all);
              });
      case LEFT -> strict(node, all -> TextFunctions.left(all[0], whole(all[1])));
      case RIGHT -> strict(node, all -> TextFunctions.right(all[0], whole(all[1])));
      case SUBSTR ->
          strict(
              node,
              all -> TextFunctions.between(all[0], whole(all[1]), whole(all[1]) + whole(all[2])));
      case SPLIT_PART -> strict(node, all -> TextFunctions.part(all[0], all[1], whole(all[2])));
      case LEAST -> best(node, (next, kept) -> next.compareTo(kept) < 0);
      case GREATEST -> best(node, (next, kept) -> next.compareTo(kept) > 0);
      case COALESCE -> best(node, (next, kept) -> false);
      default -> {
        Texts[] values =
            node.arguments().stream()
                .map(each -> each.type() == ValueType.TEXT ? texts(each) : (Texts) row -> null)
                .toArray(Texts[]::new);
        ToIntFunction<Row> chosen = branch(node);
        yield row -> values[chosen.applyAsInt(row)].of(row);
      }
    };
  }

  /** The place of the value that a CASE takes, among its arguments. */
  private ToIntFunction<Row> branch(Expression node) {
    Numbers[] conditions =
        IntStream.range(0, node.arguments().size() / 2)
            .mapToObj(i -> numbers(node.arguments().get(2 * i)))
            .toArray(Numbers[]::new);
    return row -> {
      int first = 0;
      while (first < conditions.length && conditions[first].of(row) != 1) {
        first++;
      }
      return first < conditions.length ? 2 * first + 1 : 2 * first;
    };
  }

  private Numbers one(Expression node, DoubleUnaryOperator function) {
    Numbers argument = numbers(node.arguments().get(0));
    return row -> {
      double value = argument.of(row);
      return Double.isNaN(value) ? value : finite(function.applyAsDouble(value));
    };
  }

  private Numbers two(Expression node, DoubleBinaryOperator function) {
    Numbers first = numbers(node.arguments().get(0));
    Numbers second = numbers(node.arguments().get(1));
    return row -> {
      double one = first.of(row);
      double other = second.of(row);
      return Double.isNaN(one) || Double.isNaN(other)
          ? Double.NaN
          : finite(function.applyAsDouble(one, other));
    };
  }

  /** The function sees nulls too. */
  private Numbers folded(Expression node, DoubleBinaryOperator function) {
    Numbers[] all = node.arguments().stream().map(this::numbers).toArray(Numbers[]::new);
    return row -> {
      double value = all[0].of(row);
      for (int i = 1; i < all.length; i++) {
        value = function.applyAsDouble(value, all[i].of(row));
      }
      return value;
    };
  }

  private Numbers part(Expression node, ChronoField field) {
    return one(node, millis -> Instant.ofEpochMilli((long) millis).atZone(zone).get(field));
  }

  private Numbers isNull(Expression argument) {
    if (argument.type() == ValueType.TEXT) {
      Texts text = texts(argument);
      return row -> truth(text.of(row) == null);
    }
    Numbers number = numbers(argument);
    return row -> truth(Double.isNaN(number.of(row)));
  }

  private Numbers ofTexts(Expression node, OfTexts function) {
    Texts first = texts(node.arguments().get(0));
    Texts last = node.arguments().size() == 1 ? row -> "" : texts(node.arguments().get(1));
    return row -> {
      String one = first.of(row);
      String other = last.of(row);
      return one == null || other == null ? Double.NaN : function.of(one, other);
    };
  }

  /** It is null if any argument is. The function gets them all as text. */
  private Texts strict(Expression node, Function<String[], String> function) {
    Texts[] all = node.arguments().stream().map(this::texts).toArray(Texts[]::new);
    return row -> {
      var values = new String[all.length];
      for (int i = 0; i < all.length; i++) {
        String value = all[i].of(row);
        if (value == null) {
          return null;
        }
        values[i] = value;
      }
      return function.apply(values);
    };
  }

  /** The first argument that is not null, unless a later one is better. */
  private Texts best(Expression node, BiPredicate<String, String> isBetter) {
    Texts[] all = node.arguments().stream().map(this::texts).toArray(Texts[]::new);
    return row -> {
      String kept = null;
      for (Texts each : all) {
        String next = each.of(row);
        kept = kept == null || (next != null && isBetter.test(next, kept)) ? next : kept;
      }
      return kept;
    };
  }

  private static boolean hasText(Expression node) {
    return node.arguments().stream().anyMatch(each -> each.type() == ValueType.TEXT);
  }

  private static double whole(String number) {
    return Math.rint(
        number.equals("true") ? 1 : number.equals("false") ? 0 : Double.parseDouble(number));
  }

  /** A half goes away from zero. */
  private static double rounded(double value, double digits) {
    double scale = StrictMath.pow(10, Math.abs(Math.rint(digits)));
    double scaled = Math.abs(digits < 0 ? value / scale : value * scale);
    double whole =
        Math.copySign(
            scaled - Math.floor(scaled) < 0.5 ? Math.floor(scaled) : Math.ceil(scaled), value);
    return Double.isInfinite(scaled) ? value : digits < 0 ? whole * scale : whole / scale;
  }

  private static double truth(boolean holds) {
    return holds ? 1 : 0;
  }

  private static double finite(double value) {
    return Double.isFinite(value) ? value + 0.0 : Double.NaN;
  }
}
