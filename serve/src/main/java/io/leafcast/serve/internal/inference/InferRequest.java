package io.leafcast.serve.internal.inference;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.leafcast.internal.messages.UserText;
import io.leafcast.serve.internal.decision.JsonBody;
import io.leafcast.serve.internal.decision.Refusal;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A request to {@code infer}: JSON, and after it any binary tensors. Each row is one event. */
final class InferRequest {
  static final String JSON_LENGTH = "Inference-Header-Content-Length";

  private final List<InputTensor> inputs = new ArrayList<>();

  /** The outputs that are asked for, each with its parameters. */
  final Map<String, Map<String, String>> outputs = new LinkedHashMap<>();

  Map<String, String> parameters = Map.of();
  @Nullable String id;

  /** Reads the value that the parser is at. */
  interface Item {
    void read() throws IOException;
  }

  /** The same for the value of a field. */
  interface Field {
    void read(String name) throws IOException;
  }

  /** {@code jsonLength} is the value of {@link #JSON_LENGTH}, if the request has that header. */
  InferRequest(byte[] body, @Nullable String jsonLength) {
    if (jsonLength != null
        && (!jsonLength.matches("\\d{1,9}") || Integer.parseInt(jsonLength) > body.length)) {
      throw Refusal.bad(JSON_LENGTH + " must be the length of the JSON at the start of the body");
    }
    int length = jsonLength == null ? body.length : Integer.parseInt(jsonLength);
    JsonBody.read(body, length, this::read);
    if (inputs.isEmpty()) {
      throw Refusal.bad("the request has no inputs; give one for each column");
    }
    ByteBuffer binary = ByteBuffer.wrap(body).position(length);
    var names = new HashSet<String>();
    for (InputTensor input : inputs) {
      input.complete(binary);
      if (!names.add(input.name())) {
        throw Refusal.bad("two inputs are named " + UserText.quote(input.name()));
      }
      if (input.rows() != rows()) {
        throw Refusal.bad(
            "the input %s has %d rows, and %s has %d"
                .formatted(
                    UserText.quote(input.name()),
                    input.rows(),
                    UserText.quote(inputs.get(0).name()),
                    rows()));
      }
    }
    if (binary.hasRemaining()) {
      throw Refusal.bad("binary data are left over that no input's binary_data_size covers");
    }
  }

  int rows() {
    return inputs.get(0).rows();
  }

  /** A row as a JSON object. */
  String row(int row) {
    var event = new StringBuilder();
    inputs.forEach(input -> input.appendTo(event.append(event.isEmpty() ? '{' : ','), row));
    return event.append('}').toString();
  }

  static void eachField(JsonParser parser, String what, Field field) throws IOException {
    if (parser.currentToken() != JsonToken.START_OBJECT) {
      throw Refusal.bad(what + " must be a JSON object");
    }
    for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
      if (parser.nextToken() != JsonToken.VALUE_NULL) {
        field.read(name);
      }
    }
  }

  static void eachItem(JsonParser parser, String what, Item item) throws IOException {
    if (parser.currentToken() != JsonToken.START_ARRAY) {
      throw Refusal.bad(what + " must be a JSON array");
    }
    while (parser.nextToken() != JsonToken.END_ARRAY) {
      item.read();
    }
  }

  static String text(JsonParser parser, String what) throws IOException {
    if (!parser.currentToken().isScalarValue()) {
      throw Refusal.bad(what + " must be text");
    }
    return parser.getText();
  }

  /** Those that are objects or arrays mean nothing here. */
  static Map<String, String> parameters(JsonParser parser) throws IOException {
    var all = new HashMap<String, String>();
    eachField(
        parser,
        "parameters",
        name -> {
          if (parser.currentToken().isScalarValue()) {
            all.put(name, parser.getText());
          }
          parser.skipChildren();
        });
    return all;
  }

  private InferRequest read(JsonParser parser) throws IOException {
    parser.nextToken();
    eachField(
        parser,
        "the request",
        field -> {
          switch (field) {
            case "id" -> id = text(parser, "id");
            case "parameters" -> parameters = parameters(parser);
            case "inputs" -> eachItem(parser, "inputs", () -> inputs.add(new InputTensor(parser)));
            case "outputs" -> eachItem(parser, "outputs", () -> readOutput(parser));
            default -> parser.skipChildren();
          }
        });
    return this;
  }

  private void readOutput(JsonParser parser) throws IOException {
    var name = new StringBuilder();
    var own = new HashMap<String, String>();
    eachField(
        parser,
        "an output",
        field -> {
          switch (field) {
            case "name" -> name.append(text(parser, "an output's name"));
            case "parameters" -> own.putAll(parameters(parser));
            default -> parser.skipChildren();
          }
        });
    outputs.put(name.toString(), own);
  }
}
