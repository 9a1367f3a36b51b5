package io.leafcast.schemas.internal.envelope;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.leafcast.internal.messages.UserText;
import io.leafcast.schemas.internal.avro.ConnectTypes;
import io.leafcast.schemas.internal.bytes.Bytes;
import io.leafcast.schemas.internal.bytes.MalformedException;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.BadEventException.Kind;
import io.leafcast.schemas.internal.event.Event;
import io.leafcast.schemas.internal.event.FieldSelector;
import io.leafcast.schemas.internal.event.FieldSink;
import io.leafcast.schemas.internal.vector.SparkVector;
import java.math.BigInteger;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A JSON event as connectors write it. Where an object has Kafka Connect's {@code schema} and
 * {@code payload}, the payload is read by that schema's logical types. Where there is no schema,
 * {@link JsonWrappers} are taken off.
 */
final class EnvelopeJson implements Event {
  private static final Pattern BASE64 = Pattern.compile("[A-Za-z0-9+/]{2,}={0,2}");
  private static final Pattern WORD = Pattern.compile("[a-z]+");
  private static final int BASE64_GROUP = 4;

  private final JsonNode top;
  private final JsonWrappers wrappers = new JsonWrappers();

  private final boolean isFromDebezium;

  EnvelopeJson(JsonNode top) {
    this(top, false);
  }

  private EnvelopeJson(JsonNode top, boolean isFromDebezium) {
    this.top = top;
    this.isFromDebezium = isFromDebezium;
  }

  /** Returns the event as one in which text with no schema may be a decimal in Base64. */
  EnvelopeJson fromDebezium() {
    return new EnvelopeJson(top, true);
  }

  static boolean isBase64(String text) {
    return text.length() % BASE64_GROUP == 0 && BASE64.matcher(text).matches();
  }

  @Override
  public void read(FieldSelector wanted, FieldSink sink) {
    new Walk(sink).value(top, MissingNode.getInstance(), wanted);
  }

  /** In each method, {@code schema} is Connect's schema of the value, or a missing node. */
  private final class Walk {
    private final FieldSink sink;

    /** The name of the field being read, for messages. */
    private String place = "";

    Walk(FieldSink sink) {
      this.sink = sink;
    }

    void value(JsonNode value, JsonNode schema, @Nullable FieldSelector wanted) {
      if (wanted == null) {
        return;
      }
      if (value.isMissingNode()) {
        wanted.setMissing(sink);
      } else if (value.isObject()) {
        object(value, schema, wanted);
      } else if (value.isArray()) {
        wanted.setStructure(sink, "an array");
        for (int i = 0; i < value.size(); i++) {
          value(value.get(i), schema.path("items"), wanted.child(Integer.toString(i)));
        }
        wanted.endArray(value.size());
      } else if (value.isLong()) {
        ConnectTypes.setWhole(schema.path("name").asText(), value.longValue(), wanted, sink);
      } else if (value.isPojo()) {
        decimal(value.asText(), schema, wanted);
      } else if (value.isTextual()) {
        text(value.asText(), schema, wanted);
      } else {
        for (int field : wanted.fields()) {
          sink.setBoolean(field, value.booleanValue());
        }
      }
    }

    private void object(JsonNode object, JsonNode schema, FieldSelector wanted) {
      boolean mayWrap = schema.isMissingNode();
      if ((mayWrap || schema.path("name").asText().equals(ConnectTypes.VARIABLE_SCALE_DECIMAL))
          && wrappers.isDecimal(object, wanted, sink)) {
        binaryDecimal(object.path("value").asText(), object.path("scale"), wanted);
      } else if (mayWrap && wrappers.isUnion(object, wanted, sink)) {
        object.forEachEntry((type, value) -> branch(type, value, wanted));
      } else {
        record(object, schema, wanted);
      }
    }

    private void record(JsonNode object, JsonNode schema, FieldSelector wanted) {
      wanted.setStructure(sink, "an object");
      var schemas = new HashMap<String, JsonNode>();
      if (schema.path("fields").isArray()) {
        schema.path("fields").forEach(field -> schemas.put(field.path("field").asText(), field));
      } else if (object.path("schema").path("type").isTextual()) {
        schemas.put("payload", object.path("schema"));
      }
      var vector = new SparkVector();
      for (Map.Entry<String, JsonNode> field : object.properties()) {
        place = field.getKey();
        if (vector.startPart(place)) {
          addPart(JsonWrappers.unwrapped(field.getValue()), vector);
        }
        value(
            field.getValue(),
            schemas.getOrDefault(place, schema.path("values")),
            wanted.child(place));
      }
      vector.handOver(wanted, sink);
    }

    /** Avro's JSON writes bytes as one character each, and a decimal as bytes with no scale. */
    private void branch(String type, JsonNode value, FieldSelector wanted) {
      if (type.equals("string") && value.isTextual()) {
        IntStream.of(wanted.fields()).forEach(field -> sink.setText(field, value.asText()));
        return;
      }
      if (!type.equals("bytes")) {
        value(value, MissingNode.getInstance(), wanted);
        return;
      }
      for (int field : wanted.fields()) {
        if (sink.isNumber(field)) {
          throw refusal(
              Kind.WRONG_KIND,
              "bytes are not a number, and Avro's JSON gives a decimal no scale; send binary Avro");
        }
        sink.setText(field, Bytes.text(value.asText().getBytes(ISO_8859_1)));
      }
    }

    /** A count of nanoseconds has 19 digits, which is more than the parser takes as whole. */
    private void decimal(String literal, JsonNode schema, FieldSelector wanted) {
      if (schema.path("type").asText().equals("int64")
          && literal.matches("-?[0-9]+")
          && new BigInteger(literal).bitLength() < Long.SIZE) {
        ConnectTypes.setWhole(schema.path("name").asText(), Long.parseLong(literal), wanted, sink);
        return;
      }
      for (int field : wanted.fields()) {
        sink.setDecimal(field, literal);
      }
    }

    private void text(String text, JsonNode schema, FieldSelector wanted) {
      if (schema.path("name").asText().equals(ConnectTypes.DECIMAL)) {
        binaryDecimal(text, schema.path("parameters").path("scale"), wanted);
        return;
      }
      boolean isBytes = schema.path("type").asText().equals("bytes");
      for (int field : wanted.fields()) {
        if (isFromDebezium && schema.isMissingNode() && sink.refusesBase64(field)) {
          refuseBase64Digits(text);
        }
        try {
          sink.setText(field, isBytes ? Bytes.text(decode(text)) : text);
        } catch (BadEventException refused) {
          if (refused.kind() != Kind.WRONG_KIND
              || !schema.isMissingNode()
              || !isBase64(text)
              || WORD.matcher(text).matches()) {
            throw refused;
          }
          throw new BadEventException(
              Kind.WRONG_KIND,
              refused.getMessage()
                  + "; if it is a decimal in Base64, its scale is unknown, so "
                  + ConnectTypes.DECIMAL_CURE);
        }
      }
    }

    /**
     * The Base64 of a negative decimal may spell a number: 1234 is also -2658824 before its scale.
     */
    private void refuseBase64Digits(String text) {
      if (isBase64(text) && text.chars().anyMatch(Character::isDigit)) {
        throw refusal(
            Kind.WRONG_KIND,
            UserText.quote(text)
                + " may be a decimal in Base64, and the event has no schema to tell; "
                + ConnectTypes.DECIMAL_CURE);
      }
    }

    private void binaryDecimal(String base64, JsonNode scale, FieldSelector wanted) {

      try {
        ConnectTypes.setDecimal(decode(base64), scale.asText(), wanted, sink);
      } catch (MalformedException unusable) {
        throw refusal(Kind.MALFORMED, String.valueOf(unusable.getMessage()));
      }
    }

    private byte[] decode(String base64) {
      try {
        return Base64.getDecoder().decode(base64);
      } catch (IllegalArgumentException notBase64) {
        throw refusal(
            Kind.MALFORMED,
            UserText.quote(base64) + " is not the Base64 that its schema calls for");
      }
    }

    private BadEventException refusal(Kind kind, String reason) {
      return new BadEventException(kind, "in the field " + UserText.quote(place) + ", " + reason);
    }
  }

  private static void addPart(JsonNode part, SparkVector vector) {
    if (part.isArray()) {
      vector.startList();
      part.forEach(item -> addValue(JsonWrappers.unwrapped(item), vector));
    } else {
      addValue(part, vector);
    }
  }

  private static void addValue(JsonNode value, SparkVector vector) {
    if (value.isLong()) {
      vector.addNumber(value.doubleValue());
    } else if (value.isPojo()) {
      vector.addNumber(Double.parseDouble(value.asText().replace("INF", "Infinity")));
    } else if (value.isMissingNode()) {
      vector.addNull();
    } else {
      vector.addText(value.asText());
    }
  }
}
