package io.leafcast.schemas.internal.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.schemas.internal.event.Event;
import io.leafcast.schemas.internal.event.FieldSelector;
import io.leafcast.schemas.internal.event.FieldSink;
import java.math.BigDecimal;
import java.util.function.Consumer;

/** Shows an event as nested JSON, by what its reader hands over. Missing fields are left out. */
public final class EventToJson implements FieldSink {
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;
  private static final int[] ONE_FIELD = {0};

  private JsonNode shown = NODES.nullNode();

  /** Takes the value that the reader hands over next. */
  private Consumer<JsonNode> next = node -> shown = node;

  private EventToJson() {}

  public static JsonNode of(Event event) {
    // This first reading refuses an event that has too many fields to hold in memory.
    event.fields();
    var json = new EventToJson();
    event.read(json.new Place(json.next), json);
    return json.shown;
  }

  /** Times are then shown in ISO 8601, and floats in their shortest form. */
  @Override
  public boolean isCategory(int field) {
    return true;
  }

  @Override
  public void setMissing(int field) {
    next.accept(NODES.nullNode());
  }

  @Override
  public void setText(int field, String text) {
    next.accept(NODES.textNode(text));
  }

  @Override
  public void setDecimal(int field, String literal) {
    boolean isFinite = Character.isDigit(literal.charAt(literal.length() - 1));
    next.accept(isFinite ? NODES.numberNode(new BigDecimal(literal)) : NODES.textNode(literal));
  }

  @Override
  public void setLong(int field, long value) {
    next.accept(NODES.numberNode(value));
  }

  @Override
  public void setDouble(int field, double value) {
    next.accept(NODES.numberNode(value));
  }

  @Override
  public void setBoolean(int field, boolean value) {
    next.accept(NODES.booleanNode(value));
  }

  private final class Place implements FieldSelector {
    private final Consumer<JsonNode> parent;
    private JsonNode structure = NODES.nullNode();

    Place(Consumer<JsonNode> parent) {
      this.parent = parent;
    }

    @Override
    public FieldSelector child(String name) {
      return new Place(
          value -> {
            if (structure instanceof ArrayNode items) {
              items.add(value);
            } else if (!value.isNull()) {
              ((ObjectNode) structure).set(name, value);
            }
          });
    }

    @Override
    public int[] fields() {
      next = parent;
      return ONE_FIELD;
    }

    @Override
    public void setStructure(FieldSink sink, String kind) {
      structure = kind.equals("an array") ? NODES.arrayNode() : NODES.objectNode();
      parent.accept(structure);
    }
  }
}
