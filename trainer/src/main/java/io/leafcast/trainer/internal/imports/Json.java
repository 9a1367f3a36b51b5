package io.leafcast.trainer.internal.imports;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.model.internal.Cells;
import io.leafcast.model.internal.Vocabulary;
import io.leafcast.schemas.internal.BadEventException;
import io.leafcast.schemas.internal.MalformedException;
import java.util.List;
import java.util.function.Function;
import java.util.stream.StreamSupport;

/** Reads values out of the JSON trees that all sources are parsed into. */
final class Json {
  private Json() {}

  static <T> List<T> list(JsonNode array, Function<JsonNode, T> item) {
    return StreamSupport.stream(array.spliterator(), false).map(item).toList();
  }

  static List<String> texts(JsonNode array) {
    return list(array, JsonNode::asText);
  }

  static double[] numbers(JsonNode array) {
    return list(array, Json::number).stream().mapToDouble(number -> number).toArray();
  }

  /** Spark writes NaN and the infinities as the words NaN, Inf and -Inf. */
  static double number(JsonNode value) {
    if (value.isNumber()) {
      return value.doubleValue();
    }
    double number = Cells.number(value.asText());
    if (Double.isNaN(number) && !value.asText().equals("NaN")) {
      throw new MalformedException(
          BadEventException.quote(value.toString()) + " stands where a number belongs");
    }
    return number;
  }

  /** A category's text; a number's has no exponent. */
  static String category(JsonNode value) {
    return value.isNumber() ? Vocabulary.withoutExponent(value.asText()) : value.asText();
  }
}
