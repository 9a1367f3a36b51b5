package io.leafcast.model.internal.expression;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/**
 * A typed tree. Making one that is ill-typed, too deep or too large throws {@link
 * IllegalArgumentException}.
 *
 * @param text a literal's text, or a field's name
 * @param number a literal's number; for a time its milliseconds, and for a condition 1 or 0
 * @param depth with the type and the size, it follows from the rest
 */
public record Expression(
    Operator operator,
    List<Expression> arguments,
    String text,
    double number,
    ValueType type,
    int depth,
    int size)
    implements Serializable {
  public static final int DEEPEST = 100;
  public static final int MOST_NODES = 5000;

  public static Expression of(
      Operator operator, List<Expression> arguments, String text, double number) {
    int depth = 1 + arguments.stream().mapToInt(Expression::depth).max().orElse(0);
    long size = 1 + arguments.stream().mapToLong(Expression::size).sum();
    if (depth > DEEPEST || size > MOST_NODES) {
      throw new IllegalArgumentException(
          "is nested more than %d deep or has more than %d parts, with the derived fields that it uses"
              .formatted(DEEPEST, MOST_NODES));
    }
    return new Expression(
        operator,
        List.copyOf(arguments),
        text,
        number,
        operator.resultOf(arguments.stream().map(Expression::type).toList()),
        depth,
        (int) size);
  }

  public static Expression of(Operator operator, List<Expression> arguments) {
    return of(operator, arguments, "", 0);
  }

  public static Expression of(Operator operator, Expression... arguments) {
    return of(operator, List.of(arguments));
  }

  public static Expression number(double value) {
    return of(Operator.NUMBER_LITERAL, List.of(), "", value);
  }

  public static Expression text(String value) {
    return of(Operator.TEXT_LITERAL, List.of(), value, 0);
  }

  public static Expression field(Operand operand) {
    Operator read =
        switch (operand.type()) {
          case TEXT -> Operator.TEXT_FIELD;
          case TIME -> Operator.TIME_FIELD;
          default -> Operator.NUMBER_FIELD;
        };
    return of(read, List.of(), operand.name(), 0);
  }

  /** All nodes, each after its arguments. */
  public List<Expression> nodes() {
    var all = new ArrayList<Expression>(size);
    arguments.forEach(argument -> all.addAll(argument.nodes()));
    all.add(this);
    return all;
  }

  /** The names of the fields that it reads. */
  public List<String> fields() {
    return nodes().stream()
        .filter(node -> node.operator.isField())
        .map(Expression::text)
        .distinct()
        .toList();
  }
}
