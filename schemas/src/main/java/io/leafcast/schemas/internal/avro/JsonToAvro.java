package io.leafcast.schemas.internal.avro;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.apache.avro.Schema;

/** Encodes plain JSON by one of Leafcast's schemas, whose unions are all of null and one type. */
public final class JsonToAvro {
  private JsonToAvro() {}

  public static byte[] encode(byte[] prefix, Schema schema, JsonNode value) {
    var out = new AvroOutput().writeFixed(prefix);
    write(schema, value, out);
    return out.toByteArray();
  }

  private static void write(Schema schema, JsonNode value, AvroOutput out) {
    switch (schema.getType()) {
      case UNION ->
          out.writeOptional(
              value.isNull() || value.isMissingNode() ? null : value,
              present -> write(schema.getTypes().get(1), present, out));
      case RECORD ->
          schema.getFields().forEach(field -> write(field.schema(), value.path(field.name()), out));
      case ARRAY ->
          out.writeItems(
              value.size(), item -> write(schema.getElementType(), value.path(item), out));
      case MAP ->
          out.writeList(
              List.copyOf(value.properties()),
              entry ->
                  write(schema.getValueType(), entry.getValue(), out.writeString(entry.getKey())));
      case STRING -> out.writeString(value.asText());
      case DOUBLE -> out.writeDouble(value.asDouble());
      default -> out.writeLong(value.asLong());
    }
  }
}
