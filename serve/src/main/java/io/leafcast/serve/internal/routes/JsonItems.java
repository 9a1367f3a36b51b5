package io.leafcast.serve.internal.routes;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.leafcast.serve.internal.decision.JsonBody;
import io.leafcast.serve.internal.decision.Refusal;
import io.leafcast.serve.internal.decision.ScoreRequest;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The items of a body, byte for byte as they were sent: those of an array, or else the whole. */
record JsonItems(List<byte[]> items, boolean isArray) {
  private static final byte[] BYTE_ORDER_MARK = "\uFEFF".getBytes(UTF_8);

  /** Only an array is parsed here. What is wrong with an item is for its reader to say. */
  static JsonItems of(byte[] body) {
    int start =
        Arrays.mismatch(body, BYTE_ORDER_MARK) == BYTE_ORDER_MARK.length
            ? BYTE_ORDER_MARK.length
            : 0;
    while (start < body.length && " \t\r\n".indexOf(body[start]) >= 0) {
      start++;
    }
    byte[] json = start == 0 ? body : Arrays.copyOfRange(body, start, body.length);
    return json.length > 1 && json[0] == '[' && json[1] != 0
        ? new JsonItems(JsonBody.read(json, json.length, parser -> split(parser, json)), true)
        : new JsonItems(List.of(json), false);
  }

  /** Gives answers the form that the items had. */
  byte[] join(List<byte[]> answers) {
    var out =
        new ByteArrayOutputStream(answers.stream().mapToInt(answer -> answer.length + 1).sum() + 3);
    if (isArray) {
      out.write('[');
    }
    for (int i = 0; i < answers.size(); i++) {
      if (i > 0) {
        out.write(',');
      }
      out.writeBytes(answers.get(i));
    }
    if (isArray) {
      out.write(']');
    }
    out.write('\n');
    return out.toByteArray();
  }

  private static List<byte[]> split(JsonParser parser, byte[] json) throws IOException {
    var items = new ArrayList<byte[]>();
    parser.nextToken();
    while (parser.nextToken() != JsonToken.END_ARRAY) {
      if (items.size() == ScoreRequest.MOST_EVENTS) {
        throw ScoreRequest.tooMany();
      }
      if (parser.currentToken() != JsonToken.START_OBJECT) {
        throw Refusal.bad("malformed: an item of the array is not a JSON object").at(items.size());
      }
      int from = (int) parser.currentTokenLocation().getByteOffset();
      parser.skipChildren();
      items.add(
          Arrays.copyOfRange(json, from, (int) parser.currentTokenLocation().getByteOffset() + 1));
    }
    return items;
  }
}
