package io.leafcast.importer.internal.files;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.model.internal.values.Vocabulary;
import io.leafcast.schemas.internal.bytes.MalformedException;
import java.io.IOException;
import java.util.List;
import java.util.function.Function;
import java.util.stream.StreamSupport;

/** Reads values out of the JSON trees that all sources are parsed into. */
public final class SourceJson {
  /** Decimals are kept whole, so that each is rounded to a float only once. */
  private static final ObjectMapper JSON =
      JsonMapper.builder()
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .build();

  private SourceJson() {}

  public static <T> List<T> list(JsonNode array, Function<JsonNode, T> item) {
    return StreamSupport.stream(array.spliterator(), false).map(item).toList();
  }

  public static List<String> texts(JsonNode array) {
    return list(array, JsonNode::asText);
  }

  public static int[] wholes(JsonNode array) {
    return StreamSupport.stream(array.spliterator(), false).mapToInt(JsonNode::asInt).toArray();
  }

  public static double[] numbers(JsonNode array) {
    return list(array, SourceJson::number).stream().mapToDouble(number -> number).toArray();
  }

  /** Spark writes NaN and the infinities as the words NaN, Inf and -Inf. */
  public static double number(JsonNode value) {
    if (value.isNumber()) {
      return value.doubleValue();
    }
    double number = Cells.number(value.asText());
    if (Double.isNaN(number) && !value.asText().equals("NaN")) {
      throw new MalformedException(
          UserText.quote(value.toString()) + " stands where a number belongs");
    }
    return number;
  }

  /** A category's text; a number's has no exponent. */
  public static String category(JsonNode value) {
    return value.isNumber() ? Vocabulary.withoutExponent(value.asText()) : value.asText();
  }

  /** Parses a model. Trees may hold NaN and infinities, which strict JSON has no words for. */
  public static JsonNode parse(byte[] json) {
    try {
      return JSON.readTree(json);
    } catch (JsonProcessingException broken) {
      JsonLocation place = broken.getLocation();
      throw new MalformedException(
          "it is not whole JSON"
              + (place == null
                  ? ""
                  : " at line " + place.getLineNr() + ", column " + place.getColumnNr()));
    } catch (IOException undecodable) {
      throw new MalformedException("it is not JSON in UTF-8");
    }
  }
}
