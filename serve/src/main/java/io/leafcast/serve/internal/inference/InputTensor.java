package io.leafcast.serve.internal.inference;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.leafcast.internal.messages.UserText;
import io.leafcast.serve.internal.decision.Refusal;
import io.leafcast.serve.internal.decision.ScoreRequest;
import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.CharacterCodingException;
import java.util.Arrays;
import java.util.Map;

/**
 * One input of a request, which is one column. Its elements are kept as the JSON that an event
 * gets.
 */
final class InputTensor {
  private final StringBuilder elements = new StringBuilder();
  private int[] ends = new int[1];
  private int count;
  private String name = "";
  private String datatype = "";
  private long rows = -1;
  private long width = 1;
  private Map<String, String> parameters = Map.of();

  /** Reads the object that the parser is at. */
  InputTensor(JsonParser parser) throws IOException {
    InferRequest.eachField(
        parser,
        "an input",
        field -> {
          switch (field) {
            case "name" -> name = InferRequest.text(parser, "an input's name");
            case "datatype" -> datatype = InferRequest.text(parser, "a datatype");
            case "shape" -> InferRequest.eachItem(parser, "a shape", () -> addDimension(parser));
            case "parameters" -> parameters = InferRequest.parameters(parser);
            case "data" ->
                InferRequest.eachItem(parser, "an input's data", () -> addElements(parser));
            default -> parser.skipChildren();
          }
        });
    if (name.isEmpty() || rows < 0) {
      throw Refusal.bad("each input needs a name and a shape, such as [1]");
    }
    if (rows > ScoreRequest.MOST_EVENTS) {
      throw ScoreRequest.tooMany();
    }
  }

  String name() {
    return name;
  }

  int rows() {
    return (int) rows;
  }

  /**
   * Takes its share of the binary data, if it has one, and checks its elements against its shape.
   */
  void complete(ByteBuffer binary) {
    Datatype type = Datatype.named(datatype, name);
    String size = parameters.get("binary_data_size");
    if (size != null) {
      try {
        ByteBuffer own =
            binary.slice(binary.position(), Integer.parseInt(size)).order(ByteOrder.LITTLE_ENDIAN);
        binary.position(binary.position() + own.remaining());
        while (own.hasRemaining()) {
          add(type.read(own));
        }
      } catch (NumberFormatException | IndexOutOfBoundsException | BufferUnderflowException wrong) {
        throw Refusal.bad(
            "the binary data of the input %s do not fit its binary_data_size and datatype"
                .formatted(UserText.quote(name)));
      } catch (CharacterCodingException binaryText) {
        throw Refusal.bad("the input %s is not text in UTF-8".formatted(UserText.quote(name)));
      }
    }
    if (count != rows * width) {
      throw Refusal.bad(
          "the input %s has %d elements, and its shape needs %d"
              .formatted(UserText.quote(name), count, rows * width));
    }
    if (parameters.getOrDefault("content_type", "").equals("base64")) {
      throw Refusal.bad(
          "the input %s is in Base64; send it as text".formatted(UserText.quote(name)));
    }
  }

  /** Adds a row's field. Several elements in a row make an array. */
  void appendTo(StringBuilder event, int row) {
    int first = (int) (row * width);
    int start = first == 0 ? 0 : ends[first - 1] + 1;
    event.append(Datatype.quoted(name)).append(width == 1 ? ":" : ":[");
    if (width > 0) {
      event.append(elements, start, ends[first + (int) width - 1]);
    }
    event.append(width == 1 ? "" : "]");
  }

  private void addDimension(JsonParser parser) throws IOException {
    if (parser.currentToken() != JsonToken.VALUE_NUMBER_INT || parser.getLongValue() < 0) {
      throw Refusal.bad("a shape must be whole numbers of 0 or more");
    }
    long size = Math.min(parser.getLongValue(), Integer.MAX_VALUE);
    width = rows < 0 ? 1 : Math.min(width * size, Integer.MAX_VALUE);
    rows = rows < 0 ? size : rows;
  }

  /** The data may be flat, or nested as the shape is. */
  private void addElements(JsonParser parser) throws IOException {
    switch (parser.currentToken()) {
      case START_ARRAY ->
          InferRequest.eachItem(parser, "an input's data", () -> addElements(parser));
      case START_OBJECT ->
          throw Refusal.bad("an input's data must be numbers, text, booleans or nulls");
      case VALUE_STRING -> add(Datatype.quoted(parser.getText()));
      default -> add(Datatype.number(parser.getText()));
    }
  }

  private void add(String json) {
    if (count == ends.length) {
      ends = Arrays.copyOf(ends, 2 * count);
    }
    ends[count++] = elements.append(json).length();
    elements.append(',');
  }
}
