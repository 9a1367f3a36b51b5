package io.leafcast.importer.internal.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.schemas.internal.bytes.MalformedException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;

/** Reads Universal Binary JSON, which no maintained Java library does. */
final class Ubjson {
  private static final int MAX_DEPTH = 64;
  private static final byte UNTYPED = 0;
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

  private final ByteBuffer in;

  private Ubjson(byte[] bytes) {
    in = ByteBuffer.wrap(bytes);
  }

  static JsonNode parse(byte[] bytes) {
    var reader = new Ubjson(bytes);
    try {
      return reader.value(reader.in.get(), 0);
    } catch (BufferUnderflowException cut) {
      throw reader.malformed("ends");
    }
  }

  private JsonNode value(byte marker, int depth) {
    return switch (marker) {
      case 'Z' -> NODES.nullNode();
      case 'T', 'F' -> NODES.booleanNode(marker == 'T');
      case 'd' -> NODES.numberNode(in.getFloat());
      case 'D' -> NODES.numberNode(in.getDouble());
      case 'C' -> NODES.textNode(Character.toString(in.get() & 0xff));
      case 'S', 'H' -> NODES.textNode(text());
      case '[', '{' -> container(marker == '[', depth + 1);
      default -> NODES.numberNode(whole(marker));
    };
  }

  /**
   * Reads an array or an object. It may declare one type for all items, and their count. With a
   * count, it has no closing marker.
   */
  private JsonNode container(boolean isArray, int depth) {
    if (depth > MAX_DEPTH) {
      throw malformed("nests deeper than " + MAX_DEPTH + " levels");
    }
    byte type = takes('$') ? in.get() : UNTYPED;
    if (type == 'Z' || type == 'T' || type == 'F') {
      throw malformed("has items of no size");
    }
    int count = takes('#') ? length() : -1;
    JsonNode items = isArray ? NODES.arrayNode() : NODES.objectNode();
    for (int read = 0; count < 0 ? !takes(isArray ? ']' : '}') : read < count; read++) {
      String key = isArray ? "" : text();
      JsonNode item = value(type == UNTYPED ? in.get() : type, depth);
      if (items instanceof ArrayNode array) {
        array.add(item);
      } else {
        ((ObjectNode) items).set(key, item);
      }
    }
    return items;
  }

  private boolean takes(char marker) {
    boolean found = in.hasRemaining() && in.get(in.position()) == marker;
    in.position(in.position() + (found ? 1 : 0));
    return found;
  }

  private String text() {
    var bytes = new byte[length()];
    in.get(bytes);
    return new String(bytes, UTF_8);
  }

  private int length() {
    long length = whole(in.get());
    if (length < 0 || length > in.remaining()) {
      throw malformed("gives a length past its end");
    }
    return (int) length;
  }

  private long whole(byte marker) {
    return switch (marker) {
      case 'i' -> in.get();
      case 'U' -> in.get() & 0xff;
      case 'I' -> in.getShort();
      case 'u' -> in.getShort() & 0xffff;
      case 'l' -> in.getInt();
      case 'm' -> Integer.toUnsignedLong(in.getInt());
      case 'L', 'M' -> in.getLong();
      default -> throw malformed("has an unknown mark");
    };
  }

  private MalformedException malformed(String what) {
    return new MalformedException("its UBJ " + what + " at byte " + in.position());
  }
}
