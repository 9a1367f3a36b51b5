package io.leafcast.schemas.internal.avro;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.schemas.internal.event.FieldPaths;
import io.leafcast.schemas.internal.event.FlatFields;
import java.util.List;
import java.util.stream.LongStream;
import org.apache.avro.Schema;

/** Shows an Avro record as plain JSON: nested as it is, and with no wrappers around unions. */
public final class AvroToJson {
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;
  private static final ObjectMapper JSON = new ObjectMapper();

  private AvroToJson() {}

  /** A record's null fields are left out, as they are from a score written as JSON. */
  public static JsonNode of(AvroEvent event) {
    // This first reading checks the bytes and their bounds, so that the second need not.
    event.read(FieldPaths.of(List.of()), new FlatFields());
    return value(event.schema(), new AvroInput(event.bytes(), event.start()));
  }

  private static JsonNode value(Schema schema, AvroInput in) {
    return switch (schema.getType()) {
      case UNION -> value(schema.getTypes().get(in.readInt()), in);
      case RECORD -> record(schema, in);
      case ARRAY -> {
        ArrayNode items = NODES.arrayNode();
        blocks(in, () -> items.add(value(schema.getElementType(), in)));
        yield items;
      }
      case MAP -> {
        ObjectNode entries = NODES.objectNode();
        blocks(in, () -> entries.set(in.readString(), value(schema.getValueType(), in)));
        yield entries;
      }
      default -> {
        var scalar = new FlatFields();
        AvroScalars.read(schema, in, scalar.everything(), scalar);
        Object value = scalar.values().get("");
        yield value == null ? NODES.nullNode() : JSON.valueToTree(value);
      }
    };
  }

  private static JsonNode record(Schema schema, AvroInput in) {
    ObjectNode fields = NODES.objectNode();
    schema.getFields().forEach(field -> fields.set(field.name(), value(field.schema(), in)));
    return fields.removeNulls();
  }

  private static void blocks(AvroInput in, Runnable item) {
    for (long count = in.readBlockCount(); count > 0; count = in.readBlockCount()) {
      LongStream.range(0, count).forEach(index -> item.run());
    }
  }
}
