package io.leafcast.data.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.io.JsonStringEncoder;
import io.leafcast.data.internal.file.DataFile;
import io.leafcast.data.internal.file.TextFile;
import io.leafcast.data.internal.records.RecordTable;
import io.leafcast.data.internal.table.Table;
import io.leafcast.internal.messages.UserText;
import io.leafcast.schemas.internal.json.JsonEvent;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;

/**
 * A table that is one JSON object, as pandas and web services write it. It is copied to a temporary
 * file of JSON Lines, so that its values are read as those of any other JSON are.
 */
public final class JsonDocument {
  /** A table by columns is held in memory to turn it into rows. */
  private static final long MAX_HELD = 256L << 20;

  private final JsonParser parser;
  private final Writer lines;

  private JsonDocument(JsonParser parser, Writer lines) {
    this.parser = parser;
    this.lines = lines;
  }

  /** Returns the table, or empty if each object in the file is a row. */
  public static Optional<Table> table(TextFile file, Collection<String> expected) {
    try (JsonParser parser = JsonEvent.parser(file.reader())) {
      Optional<DocumentLayout> layout = DocumentLayout.of(parser, expected);
      return layout.isEmpty() ? Optional.empty() : Optional.of(table(file, layout.get()));
    } catch (JsonProcessingException reportedWhenTheRowsAreRead) {
      return Optional.empty();
    } catch (IOException failure) {
      throw DataFile.unreadable(file.name(), failure);
    }
  }

  private static Table table(TextFile file, DocumentLayout layout) throws IOException {
    Path copy = DataFile.temporary();
    try (JsonParser parser = JsonEvent.parser(file.reader());
        Writer lines =
            new BufferedWriter(new OutputStreamWriter(Files.newOutputStream(copy), UTF_8))) {
      parser.nextToken();
      var document = new JsonDocument(parser, lines);
      switch (layout.kind()) {
        case WRAPPED -> document.copyWrapped(layout.field());
        case COLUMNS -> document.copyColumns();
        case INDEX -> document.copyItems();
        case SPLIT -> document.copySplit(splitNames(file));
      }
    }
    var rows = new TextFile(DataFile.open(copy, file.name()), UTF_8, 0, false, true, 0);
    String note =
        layout.field().isEmpty()
            ? layout.kind() == DocumentLayout.Kind.COLUMNS ? ", by columns" : ", by numbered rows"
            : ", the rows in " + UserText.quote(layout.field());
    return RecordTable.open(
        file.name(), "JSON" + file.encodingNote() + note, () -> new JsonRecords(rows, true));
  }

  private void copyWrapped(String field) throws IOException {
    while (seek(parser, field)) {
      copyItems();
    }
  }

  private void copyItems() throws IOException {
    while (!parser.nextToken().isStructEnd()) {
      if (parser.currentToken() != JsonToken.FIELD_NAME) {
        lines.append(value()).append('\n');
      }
    }
  }

  private void copyColumns() throws IOException {
    var rows = new LinkedHashMap<String, StringBuilder>();
    long held = 0;
    while (parser.nextToken() == JsonToken.FIELD_NAME) {
      String column = quoted(parser.currentName());
      var seen = new HashSet<String>();
      parser.nextToken();
      while (parser.nextToken() == JsonToken.FIELD_NAME) {
        String key = parser.currentName();
        if (!seen.add(key)) {
          throw new IOException(
              "two rows are named " + UserText.quote(key) + "; save it as JSON Lines");
        }
        parser.nextToken();
        String pair = column + ":" + value();
        held += pair.length();
        if (held > MAX_HELD) {
          throw new IOException("a table by columns has a limit of 256 MiB; save it as JSON Lines");
        }
        StringBuilder row = rows.computeIfAbsent(key, absent -> new StringBuilder());
        row.append(row.isEmpty() ? '{' : ',').append(pair);
      }
    }
    for (StringBuilder row : rows.values()) {
      lines.append(row).append("}\n");
    }
  }

  private void copySplit(List<String> names) throws IOException {
    while (seek(parser, "data")) {
      for (long row = 1; parser.nextToken() == JsonToken.START_ARRAY; row++) {
        var pairs = new StringJoiner(",", "{", "}\n");
        int count = 0;
        while (parser.nextToken() != JsonToken.END_ARRAY && count++ < names.size()) {
          pairs.add(names.get(count - 1) + ":" + value());
        }
        if (count != names.size()) {
          throw new IOException(
              "row " + row + " does not have one value for each of the columns; mend it");
        }
        lines.append(pairs.toString());
      }
    }
  }

  private static List<String> splitNames(TextFile file) throws IOException {
    var names = new ArrayList<String>();
    try (JsonParser parser = JsonEvent.parser(file.reader())) {
      parser.nextToken();
      boolean found = seek(parser, "columns");
      while (found && parser.nextToken().isScalarValue()) {
        names.add(quoted(parser.getText()));
      }
    }
    return names;
  }

  /** Moves to the start of the next array that has the given name in the current object. */
  private static boolean seek(JsonParser parser, String field) throws IOException {
    while (parser.nextToken() == JsonToken.FIELD_NAME) {
      boolean named = parser.currentName().equals(field);
      if (parser.nextToken() == JsonToken.START_ARRAY && named) {
        return true;
      }
      parser.skipChildren();
    }
    return false;
  }

  /** Returns the current value as JSON on one line, with its numbers as they were written. */
  private String value() throws IOException {
    JsonToken start = parser.currentToken();
    if (!start.isStructStart()) {
      return start == JsonToken.VALUE_STRING ? quoted(parser.getText()) : parser.getText();
    }
    var items = new StringJoiner(",", start.asString(), start == JsonToken.START_ARRAY ? "]" : "}");
    while (!parser.nextToken().isStructEnd()) {
      String key = "";
      if (parser.currentToken() == JsonToken.FIELD_NAME) {
        key = quoted(parser.currentName()) + ":";
        parser.nextToken();
      }
      items.add(key + value());
    }
    return items.toString();
  }

  private static String quoted(String text) {
    return '"' + new String(JsonStringEncoder.getInstance().quoteAsString(text)) + '"';
  }
}
