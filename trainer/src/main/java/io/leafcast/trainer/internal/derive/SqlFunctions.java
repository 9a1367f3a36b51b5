package io.leafcast.trainer.internal.derive;

import static java.util.Objects.requireNonNull;

import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.expression.Expression;
import io.leafcast.model.internal.expression.ExpressionCompiler;
import io.leafcast.model.internal.expression.Operator;
import io.leafcast.model.internal.expression.ValueType;
import io.leafcast.model.internal.times.TimeFormat;
import io.leafcast.model.internal.times.TimeReader;
import io.leafcast.model.internal.values.Vocabulary;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The functions and comparisons of SQL, as the model's operators. A misuse throws {@link
 * IllegalArgumentException}.
 */
final class SqlFunctions {
  private static final Map<String, Operator> BY_NAME =
      new TreeMap<>(
          Stream.of(
                  Operator.ABS,
                  Operator.ROUND,
                  Operator.FLOOR,
                  Operator.CEIL,
                  Operator.SQRT,
                  Operator.LN,
                  Operator.LOG10,
                  Operator.EXP,
                  Operator.POWER,
                  Operator.MOD,
                  Operator.LEAST,
                  Operator.GREATEST,
                  Operator.COALESCE,
                  Operator.LOWER,
                  Operator.UPPER,
                  Operator.TRIM,
                  Operator.LENGTH,
                  Operator.LEFT,
                  Operator.RIGHT,
                  Operator.SUBSTR,
                  Operator.SPLIT_PART,
                  Operator.REPLACE,
                  Operator.STRPOS,
                  Operator.EPOCH,
                  Operator.MINUTE,
                  Operator.HOUR,
                  Operator.ISODOW,
                  Operator.DAY,
                  Operator.MONTH,
                  Operator.YEAR)
              .collect(
                  Collectors.toMap(
                      operator -> operator.name().toLowerCase(Locale.ROOT), operator -> operator)));
  private static final Map<String, String> SYNONYMS =
      Map.of("ceiling", "ceil", "pow", "power", "substring", "substr", "ifnull", "coalesce");

  private final ZoneId zone;

  SqlFunctions(ZoneId zone) {
    this.zone = zone;
  }

  Expression call(String word, List<Expression> given) {
    String name =
        SYNONYMS.getOrDefault(word.toLowerCase(Locale.ROOT), word.toLowerCase(Locale.ROOT));
    if (name.equals("nullif") && given.size() == 2) {
      return Expression.of(
          Operator.CASE,
          compare("=", given.get(0), given.get(1)),
          Expression.of(Operator.NULL_LITERAL),
          given.get(0));
    }
    Operator operator = BY_NAME.get(name);
    if (operator == null) {
      throw new IllegalArgumentException(
          "is no function with these arguments; there are CASE WHEN, nullif, "
              + String.join(", ", BY_NAME.keySet()));
    }
    if (operator == Operator.EPOCH
        && given.size() == 1
        && given.get(0).operator() == Operator.ELAPSED) {
      return given.get(0);
    }
    var arguments = new ArrayList<>(given);
    if (operator == Operator.ROUND && given.size() == 1) {
      arguments.add(Expression.number(0));
    }
    if (operator == Operator.SUBSTR && given.size() == 2) {
      arguments.add(Expression.number(Integer.MAX_VALUE));
    }
    try {
      return Expression.of(operator, arguments);
    } catch (IllegalArgumentException wrong) {
      boolean wantsText =
          String.valueOf(wrong.getMessage()).startsWith("takes text")
              && given.get(0).operator() == Operator.NUMBER_FIELD;
      throw wantsText
          ? new IllegalArgumentException(
              wrong.getMessage()
                  + "; to read its digits as text, pass --categorical "
                  + given.get(0).text())
          : wrong;
    }
  }

  Expression binary(String symbol, Expression left, Expression right) {
    return switch (symbol.toUpperCase(Locale.ROOT)) {
      case "+" -> Expression.of(Operator.ADD, left, right);
      case "-" ->
          left.type() == ValueType.TIME || right.type() == ValueType.TIME
              ? Expression.of(Operator.ELAPSED, like(right, left), like(left, right))
              : Expression.of(Operator.SUBTRACT, left, right);
      case "*" -> Expression.of(Operator.MULTIPLY, left, right);
      case "/" -> Expression.of(Operator.DIVIDE, left, right);
      case "%" -> Expression.of(Operator.MOD, left, right);
      case "||" -> joined(Operator.CONCAT, left, right);
      case "AND" -> joined(Operator.AND, left, right);
      case "OR" -> joined(Operator.OR, left, right);
      case "LIKE" -> Expression.of(Operator.LIKE, left, right);
      default -> {
        if (right.operator() == Operator.NULL_LITERAL) {
          throw new IllegalArgumentException("is always null; write IS NULL or IS NOT NULL");
        }
        yield compare(symbol, left, right);
      }
    };
  }

  Expression compare(String symbol, Expression one, Expression other) {
    boolean isEquality = symbol.matches("=|<>|!=");
    Expression left = isEquality ? asCode(other, like(other, one)) : like(other, one);
    Expression right = isEquality ? asCode(one, like(one, other)) : like(one, other);
    return switch (symbol) {
      case "=" -> Expression.of(Operator.EQUAL, left, right);
      case "<>", "!=" -> negated(true, Expression.of(Operator.EQUAL, left, right));
      case "<" -> Expression.of(Operator.LESS, left, right);
      case ">" -> Expression.of(Operator.LESS, right, left);
      case "<=" -> negated(true, Expression.of(Operator.LESS, right, left));
      case ">=" -> negated(true, Expression.of(Operator.LESS, left, right));
      default ->
          throw new IllegalArgumentException(
              "has an operator that is not supported; SQL has =, <>, AND and OR");
    };
  }

  static Expression negated(boolean isNot, Expression condition) {
    return isNot ? Expression.of(Operator.NOT, condition) : condition;
  }

  /** A long chain stays shallow. */
  private static Expression joined(Operator operator, Expression left, Expression right) {
    return Expression.of(
        operator,
        Stream.concat(
                left.operator() == operator ? left.arguments().stream() : Stream.of(left),
                Stream.of(right))
            .toList());
  }

  /** Text that stands beside a time is a time. */
  private Expression like(Expression beside, Expression value) {
    if (beside.type() != ValueType.TIME || value.operator() != Operator.TEXT_LITERAL) {
      return value;
    }
    double millis = new TimeReader(TimeFormat.INFERRED, zone).millis(value.text());
    if (Double.isNaN(millis)) {
      throw new IllegalArgumentException(
          "needs a time like '2026-01-31 09:00:00', and not " + UserText.quote(value.text()));
    }
    return Expression.of(Operator.TIME_LITERAL, List.of(), "", millis);
  }

  /**
   * A category of codes, or of true and false, is text, and a literal beside it is spelled as a
   * field would be.
   */
  private static Expression asCode(Expression beside, Expression value) {
    if (beside.type() != ValueType.TEXT) {
      return value;
    }
    return switch (value.operator()) {
      case NUMBER_LITERAL ->
          Expression.text(requireNonNull(ExpressionCompiler.spelled(value.number())));
      case BOOLEAN_LITERAL -> Expression.text(Boolean.toString(value.number() == 1));
      case TEXT_LITERAL ->
          beside.operator().isField() ? Expression.text(Vocabulary.listed(value.text())) : value;
      default -> value;
    };
  }
}
