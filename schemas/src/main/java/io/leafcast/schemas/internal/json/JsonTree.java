package io.leafcast.schemas.internal.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.schemas.internal.event.BadEventException;
import java.io.IOException;

/**
 * Parses a whole event into memory, for a reading in which one field says how to read another. A
 * null becomes a missing node. A number that is no whole one of up to 18 digits becomes a POJO
 * node, whose text is the number as it was written.
 */
public final class JsonTree {
  /** A value takes many times more room in memory than as text. */
  private static final int MOST_VALUES = 1_000_000;

  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

  private int values;
  private JsonNode root = NODES.missingNode();

  private JsonTree() {}

  public static JsonNode of(JsonEvent event) {
    var tree = new JsonTree();
    event.parse(parser -> tree.root = tree.value(parser));
    return tree.root;
  }

  private JsonNode value(JsonParser parser) throws IOException {
    if (++values > MOST_VALUES) {
      throw new BadEventException(
          BadEventException.Kind.TOO_LARGE,
          "the event has more than "
              + MOST_VALUES
              + " values, which is the limit with --event-root");
    }
    return switch (parser.currentToken()) {
      case START_OBJECT -> {
        ObjectNode fields = NODES.objectNode();
        for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
          parser.nextToken();
          fields.set(name, value(parser));
        }
        yield fields;
      }
      case START_ARRAY -> {
        ArrayNode items = NODES.arrayNode();
        while (parser.nextToken() != JsonToken.END_ARRAY) {
          items.add(value(parser));
        }
        yield items;
      }
      case VALUE_STRING -> NODES.textNode(parser.getText());
      case VALUE_TRUE, VALUE_FALSE -> NODES.booleanNode(parser.getBooleanValue());
      case VALUE_NULL -> NODES.missingNode();
      default ->
          parser.hasToken(JsonToken.VALUE_NUMBER_INT)
                  && parser.getTextLength() <= JsonEvent.DIGITS_OF_A_LONG
              ? NODES.numberNode(parser.getLongValue())
              : NODES.pojoNode(parser.getText());
    };
  }
}
