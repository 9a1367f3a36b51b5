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
        } else if (field.kind() != EventField.Kind.TEXT && isNumber(value)) {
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

  /** Short whole numbers are the commonest, and need no pattern. */
  private static boolean isNumber(String value) {
    int digits = 0;
    while (digits < value.length() && (char) (value.charAt(digits) - '0') <= 9) {
      digits++;
    }
    boolean isWhole =
        digits == value.length() && digits > 0 && digits <= JsonEvent.DIGITS_OF_A_LONG;
    return (isWhole && (digits == 1 || value.charAt(0) != '0'))
        || JSON_NUMBER.matcher(value).matches();
  }
}
