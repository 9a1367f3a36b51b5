package io.leafcast.schemas.internal.avro;

import io.leafcast.schemas.internal.event.EventField;
import io.leafcast.schemas.internal.event.EventValues;
import io.leafcast.schemas.internal.event.EventWriter;
import java.util.List;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/**
 * Writes a row as an Avro record of optional fields. Avro allows only letters, digits and
 * underscores in a name, so where a column has another, or rows leave fields out, the row is
 * written as a map instead.
 */
public final class AvroEventWriter implements EventWriter {
  private static final List<EventField.Kind> BRANCHES =
      List.of(EventField.Kind.LONG, EventField.Kind.DOUBLE, EventField.Kind.TEXT);
  private static final List<Schema.Type> TYPES =
      List.of(Schema.Type.LONG, Schema.Type.DOUBLE, Schema.Type.STRING);

  private final List<EventField> fields;
  private final boolean asRecord;
  private final byte[] prefix;
  private final AvroOutput out = new AvroOutput();

  public AvroEventWriter(List<EventField> fields, byte[] prefix) {
    this.fields = fields;
    this.prefix = prefix;
    asRecord = fitsARecord(fields);
  }

  /**
   * Every value has the same union, so that a column of whole numbers in one file and of decimals
   * or blanks in the next does not break the subject's compatibility.
   */
  public static Schema schema(List<EventField> fields) {
    Schema value =
        Schema.createUnion(
            Stream.concat(Stream.of(Schema.Type.NULL), TYPES.stream())
                .map(Schema::create)
                .toList());
    if (!fitsARecord(fields)) {
      return Schema.createMap(value);
    }
    List<Schema.Field> optional =
        fields.stream()
            .map(
                field ->
                    new Schema.Field(field.name(), value, null, Schema.Field.NULL_DEFAULT_VALUE))
            .toList();
    return Schema.createRecord("Event", null, "io.leafcast", false, optional);
  }

  @Override
  public byte[] write(EventValues event) {
    @Nullable String[] values = event.values();
    out.reset();
    out.writeFixed(prefix);
    if (asRecord) {
      for (int i = 0; i < values.length; i++) {
        write(fields.get(i).kind(), values[i]);
      }
    } else {
      out.writeItems(
          values.length,
          i -> {
            EventField field = fields.get(event.fields()[i]);
            out.writeString(field.name());
            write(field.kind(), values[i]);
          });
    }
    return out.toByteArray();
  }

  private void write(EventField.Kind kind, @Nullable String value) {
    if (value == null) {
      out.writeLong(0);
      return;
    }
    out.writeLong(1L + BRANCHES.indexOf(kind));
    switch (kind) {
      case LONG -> out.writeLong(Long.parseLong(value));
      case DOUBLE -> out.writeDouble(Double.parseDouble(value));
      case TEXT -> out.writeString(value);
    }
  }

  private static boolean fitsARecord(List<EventField> fields) {
    return fields.stream()
        .allMatch(field -> !field.sparse() && field.name().matches("[A-Za-z_][A-Za-z0-9_]*"));
  }
}
