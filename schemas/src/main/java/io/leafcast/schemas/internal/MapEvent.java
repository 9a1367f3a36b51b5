package io.leafcast.schemas.internal;

import io.leafcast.schemas.internal.BadEventException.Kind;
import java.util.Collection;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An event given as Java maps, lists, numbers, booleans and text. */
public record MapEvent(Map<?, ?> values) implements Event {
  @Override
  public void read(FieldPaths wanted, FieldSink sink) {
    read(values, wanted, sink);
  }

  @Override
  public FlatFields fields() {
    var fields = new FlatFields();
    values.forEach((key, value) -> flatten(String.valueOf(key), value, fields, 1));
    return fields;
  }

  private static void read(@Nullable Object value, @Nullable FieldPaths wanted, FieldSink sink) {
    if (wanted == null) {
      return;
    }
    if (value == null) {
      wanted.setMissing(sink);
    } else if (value instanceof Map<?, ?> map) {
      wanted.setStructure(sink, "a map");
      map.forEach((key, child) -> read(child, wanted.child(String.valueOf(key)), sink));
    } else if (value instanceof Collection<?> items) {
      wanted.setStructure(sink, "a list");
      int index = 0;
      for (Object item : items) {
        read(item, wanted.child(Integer.toString(index++)), sink);
      }
    } else {
      for (int field : wanted.fields()) {
        readScalar(value, field, sink);
      }
    }
  }

  private static void readScalar(Object value, int field, FieldSink sink) {
    if (value instanceof Boolean truth) {
      sink.setBoolean(field, truth);
    } else if (value instanceof Double number) {
      sink.setDouble(field, number);
    } else if (value instanceof Long || value instanceof Integer) {
      sink.setLong(field, ((Number) value).longValue());
    } else if (value instanceof Number) {
      sink.setDecimal(field, value.toString());
    } else if (value.getClass().isArray()) {
      sink.setStructure(field, "an array");
    } else {
      sink.setText(field, value.toString());
    }
  }

  private static void flatten(String name, @Nullable Object value, FlatFields fields, int depth) {
    if (depth > FieldPaths.MAX_DEPTH) {
      throw new BadEventException(
          Kind.TOO_LARGE, "the event is nested more than " + FieldPaths.MAX_DEPTH + " deep");
    }
    if (value instanceof Map<?, ?> map) {
      map.forEach((key, child) -> flatten(name + "." + key, child, fields, depth + 1));
    } else if (value instanceof Collection<?> items) {
      int index = 0;
      for (Object item : items) {
        flatten(name + "." + index++, item, fields, depth + 1);
      }
    } else if (value == null || value instanceof Boolean || value instanceof Double) {
      fields.put(name, value);
    } else {
      String text = value.toString();
      fields.put(name, value instanceof Number ? FlatFields.number(text) : text);
    }
  }
}
