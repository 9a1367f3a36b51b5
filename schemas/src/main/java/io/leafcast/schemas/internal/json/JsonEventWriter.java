package io.leafcast.schemas.internal.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.leafcast.schemas.internal.event.EventField;
import io.leafcast.schemas.internal.event.EventValues;
import io.leafcast.schemas.internal.event.EventWriter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Writes a row as one flat JSON object. A number keeps its digits, so nothing is rounded. */
public final class JsonEventWriter implements EventWriter {
  private static final JsonFactory JSON = new JsonFactory();
  private static final Pattern JSON_NUMBER =
      Pattern.compile("-?(0|[1-9][0-9]{0,99})(\\.[0-9]{1,400})?([eE][-+]?[0-9]{1,3})?");

  private final List<EventField> fields;
  private final ByteArrayOutputStream buffer = new ByteArrayOutputStream();

  public JsonEventWriter(List<EventField> fields) {
    this.fields = fields;
  }

  @Override
  public byte[] write(EventValues event) {
    @Nullable String[] values = event.values();
    buffer.reset();
    try (JsonGenerator json = JSON.createGenerator(buffer)) {
      json.writeStartObject();
      for (int i = 0; i < values.length; i++) {
        EventField field = fields.get(event.fields()[i]);
        json.writeFieldName(field.name());
        String value = values[i];
        if (value == null) {
          json.writeNull();
        } else if (field.kind() != EventField.Kind.TEXT && JSON_NUMBER.matcher(value).matches()) {
          json.writeNumber(value);
        } else {
          json.writeString(value);
        }
      }
      json.writeEndObject();
    } catch (IOException impossibleInMemory) {
      throw new UncheckedIOException(impossibleInMemory);
    }
    return buffer.toByteArray();
  }
}
