package io.leafcast.model.internal.expression;

import static io.leafcast.model.internal.expression.ValueType.BOOLEAN;
import static io.leafcast.model.internal.expression.ValueType.NULL;
import static io.leafcast.model.internal.expression.ValueType.NUMBER;
import static io.leafcast.model.internal.expression.ValueType.TEXT;
import static io.leafcast.model.internal.expression.ValueType.TIME;

import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What a node of an expression does. The model file stores their order, so new ones go at the end.
 */
public enum Operator {
  NUMBER_LITERAL(NUMBER),
  TEXT_LITERAL(TEXT),
  TIME_LITERAL(TIME),
  BOOLEAN_LITERAL(BOOLEAN),
  NULL_LITERAL(NULL),
  NUMBER_FIELD(NUMBER),
  TEXT_FIELD(TEXT),
  TIME_FIELD(TIME),
  ADD(NUMBER, NUMBER, NUMBER),
  SUBTRACT(NUMBER, NUMBER, NUMBER),
  MULTIPLY(NUMBER, NUMBER, NUMBER),
  DIVIDE(NUMBER, NUMBER, NUMBER),
  MOD(NUMBER, NUMBER, NUMBER),
  POWER(NUMBER, NUMBER, NUMBER),
  ROUND(NUMBER, NUMBER, NUMBER),
  ABS(NUMBER, NUMBER),
  FLOOR(NUMBER, NUMBER),
  CEIL(NUMBER, NUMBER),
  SQRT(NUMBER, NUMBER),
  LN(NUMBER, NUMBER),
  LOG10(NUMBER, NUMBER),
  EXP(NUMBER, NUMBER),
  NOT(BOOLEAN, BOOLEAN),
  LOWER(TEXT, TEXT),
  UPPER(TEXT, TEXT),
  TRIM(TEXT, TEXT),
  LENGTH(NUMBER, TEXT),
  LEFT(TEXT, TEXT, NUMBER),
  RIGHT(TEXT, TEXT, NUMBER),
  SUBSTR(TEXT, TEXT, NUMBER, NUMBER),
  SPLIT_PART(TEXT, TEXT, TEXT, NUMBER),
  REPLACE(TEXT, TEXT, TEXT, TEXT),
  STRPOS(NUMBER, TEXT, TEXT),
  LIKE(BOOLEAN, TEXT, TEXT),
  EPOCH(NUMBER, TIME),
  MINUTE(NUMBER, TIME),
  HOUR(NUMBER, TIME),
  ISODOW(NUMBER, TIME),
  DAY(NUMBER, TIME),
  MONTH(NUMBER, TIME),
  YEAR(NUMBER, TIME),

  /** The seconds from the second time to the first. */
  ELAPSED(NUMBER, TIME, TIME),

  // These take several types, or any count of arguments.
  AND(BOOLEAN),
  OR(BOOLEAN),
  CONCAT(TEXT),
  IS_NULL(BOOLEAN),
  EQUAL(BOOLEAN),
  LESS(BOOLEAN),
  COALESCE(NULL),
  LEAST(NULL),
  GREATEST(NULL),

  /** Its arguments are conditions and their values in turn, and at last the value for none. */
  CASE(NULL);

  private final ValueType result;

  @SuppressWarnings("ImmutableEnumChecker") // The list cannot be changed.
  private final List<ValueType> parameters;

  Operator(ValueType result, ValueType... parameters) {
    this.result = result;
    this.parameters = List.of(parameters);
  }

  public boolean isField() {
    return this == NUMBER_FIELD || this == TEXT_FIELD || this == TIME_FIELD;
  }

  /** Throws {@link IllegalArgumentException} with what it takes, unless the arguments suit it. */
  ValueType resultOf(List<ValueType> given) {
    switch (this) {
      case AND, OR ->
          require(
              !given.isEmpty() && given.stream().allMatch(each -> each.fits(BOOLEAN)),
              "conditions",
              given);
      case CONCAT -> require(!given.isEmpty() && !given.contains(TIME), "text or numbers", given);
      case IS_NULL -> require(given.size() == 1, "one value", given);
      case EQUAL, LESS -> {
        require(given.size() == 2, "two values", given);
        common(given);
      }
      case COALESCE, LEAST, GREATEST -> {
        return common(given);
      }
      case CASE -> {
        List<ValueType> conditions =
            IntStream.range(0, given.size() / 2).mapToObj(i -> given.get(2 * i)).toList();
        require(
            given.size() % 2 == 1 && conditions.stream().allMatch(each -> each.fits(BOOLEAN)),
            "a condition after each WHEN",
            conditions);
        return common(
            IntStream.range(0, given.size())
                .filter(i -> i % 2 == 1 || i == given.size() - 1)
                .mapToObj(given::get)
                .toList());
      }
      default ->
          require(
              given.size() == parameters.size()
                  && IntStream.range(0, given.size())
                      .allMatch(i -> given.get(i).fits(parameters.get(i))),
              listed(parameters),
              given);
    }
    return result;
  }

  private static ValueType common(List<ValueType> given) {
    Optional<ValueType> found =
        Stream.of(NULL, BOOLEAN, NUMBER, TEXT, TIME)
            .filter(type -> given.stream().allMatch(each -> each.fits(type)))
            .findFirst();
    require(!given.isEmpty() && found.isPresent(), "values of one type", given);
    return found.orElseThrow();
  }

  private static void require(boolean holds, String wanted, List<ValueType> given) {
    if (!holds) {
      throw new IllegalArgumentException("takes " + wanted + ", and gets " + listed(given));
    }
  }

  private static String listed(List<ValueType> types) {
    return types.isEmpty()
        ? "nothing"
        : types.stream().map(ValueType::words).collect(Collectors.joining(" and "));
  }
}
