package io.leafcast.data.internal.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import io.leafcast.LeafcastException;
import io.leafcast.data.internal.file.TextFile;
import io.leafcast.data.internal.records.RecordSource;
import io.leafcast.data.internal.records.RecordTable;
import io.leafcast.data.internal.table.Table;
import io.leafcast.internal.messages.UserText;
import io.leafcast.schemas.internal.event.FieldSelector;
import io.leafcast.schemas.internal.event.FieldSink;
import io.leafcast.schemas.internal.json.JsonEvent;
import java.io.IOException;
import java.util.regex.Pattern;

/** JSON objects: one a line, one after the other, or in one array. */
public final class JsonRecords implements RecordSource {
  private static final Pattern START = Pattern.compile("\\s*(\\[\\s*)?\\{\\s*[\"}]");
  private static final int LONGEST_CAUSE = 120;

  private final TextFile file;
  private final JsonParser parser;
  private final boolean isCopy;
  private long line = 1;

  /** Messages name the rows of a copy by number, since its lines are not the user's. */
  JsonRecords(TextFile file, boolean isCopy) throws IOException {
    this.file = file;
    this.isCopy = isCopy;
    parser = JsonEvent.parser(file.reader());
  }

  public static boolean begins(String text) {
    return START.matcher(text).lookingAt();
  }

  public static Table table(TextFile file) {
    return RecordTable.open(
        file.name(), "JSON" + file.encodingNote(), () -> new JsonRecords(file, false));
  }

  @Override
  public boolean next(FieldSelector selector, FieldSink sink) throws IOException {
    try {
      JsonToken token = parser.nextToken();
      while (token == JsonToken.END_ARRAY
          || (token == JsonToken.START_ARRAY && parser.getParsingContext().getParent().inRoot())) {
        token = parser.nextToken();
      }
      if (token == null) {
        return false;
      }
      line = parser.currentTokenLocation().getLineNr();
      if (token != JsonToken.START_OBJECT) {
        throw new LeafcastException(where() + ": a row must be a JSON object; mend or remove it");
      }
      JsonEvent.readObject(parser, selector, sink);
      return true;
    } catch (JsonProcessingException broken) {
      line = parser.currentLocation().getLineNr();
      throw new LeafcastException(
          where()
              + " is not JSON: "
              + UserText.printable(broken.getOriginalMessage(), LONGEST_CAUSE)
              + "; mend or remove the line",
          broken);
    }
  }

  @Override
  public String where() {
    return isCopy ? file.name() + " row " + line : file.where(line);
  }

  @Override
  public void close() throws IOException {
    parser.close();
  }
}
