package io.leafcast.schemas.internal.envelope;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.schemas.internal.event.FieldSelector;
import io.leafcast.schemas.internal.event.FieldSink;
import io.leafcast.schemas.internal.event.FlatFields;
import java.util.IdentityHashMap;
import java.util.regex.Pattern;

/**
 * Tells which objects of one JSON event only wrap a value: Avro's unions, as in {@code {"double":
 * 1.5}}, and Debezium's variable-scale decimals.
 *
 * <p>With no schema, such an object could be a small record. It is one if the model has a column
 * inside it. Each decision is remembered, so that a later copy of all the fields has the names that
 * the model read.
 */
final class JsonWrappers {
  private static final Pattern TYPE_NAME = Pattern.compile("[A-Z]\\w*");
  private static final Pattern NAME_IN_A_NAMESPACE = Pattern.compile("[\\w.]+\\.[A-Z]\\w*");

  private final IdentityHashMap<JsonNode, Boolean> decided = new IdentityHashMap<>();

  /** Whether the object is a union, whose only field is named for the type of its value. */
  boolean isUnion(JsonNode object, FieldSelector wanted, FieldSink sink) {
    if (object.size() != 1) {
      return false;
    }
    String type = object.fieldNames().next();
    JsonNode value = object.path(type);
    if (sink instanceof FlatFields) {
      return decided.getOrDefault(object, isBranch(type, value));
    }
    return remember(
        object,
        wanted.child(type) == null
            && (isBranch(type, value)
                || (TYPE_NAME.matcher(type).matches() && isWanted(value, wanted))));
  }

  boolean isDecimal(JsonNode object, FieldSelector wanted, FieldSink sink) {
    if (object.size() != 2
        || !object.path("scale").isLong()
        || !object.path("value").isTextual()
        || !EnvelopeJson.isBase64(object.path("value").asText())) {
      return false;
    }
    return sink instanceof FlatFields
        ? decided.getOrDefault(object, true)
        : remember(object, wanted.fields().length > 0);
  }

  /** The value inside what is plainly a union, and otherwise the value itself. */
  static JsonNode unwrapped(JsonNode value) {
    String type = value.isObject() && value.size() == 1 ? value.fieldNames().next() : "";
    return isBranch(type, value.path(type)) ? value.path(type) : value;
  }

  private boolean remember(JsonNode object, boolean isWrapper) {
    decided.put(object, isWrapper);
    return isWrapper;
  }

  private static boolean isBranch(String type, JsonNode value) {
    boolean isWhole = value.isLong();
    return switch (type) {
      case "boolean" -> value.isBoolean();
      case "int" -> isWhole;
      case "long" -> isWhole || (value.isPojo() && value.asText().matches("-?[0-9]+"));
      case "float", "double" -> isWhole || value.isPojo() || value.isTextual();
      case "string", "bytes" -> value.isTextual();
      case "array" -> value.isArray();
      case "map" -> value.isObject();
      default ->
          (value.isObject() || value.isTextual()) && NAME_IN_A_NAMESPACE.matcher(type).matches();
    };
  }

  /** Whether the value would be read as an enum or a record, were it at this place. */
  private static boolean isWanted(JsonNode value, FieldSelector wanted) {
    return value.isObject()
        ? value.propertyStream().anyMatch(field -> wanted.child(field.getKey()) != null)
        : value.isTextual() && wanted.fields().length > 0;
  }
}
