package io.leafcast.serve.internal.inference;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.internal.messages.UserText;
import io.leafcast.serve.internal.decision.Refusal;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What can be asked of {@code infer}. Each has one element for a row, but the leaves have one for
 * each tree.
 */
enum OutputTensor {
  PROBABILITY("probability", Datatype.FP64),
  PREDICTION("prediction", Datatype.INT32),
  MARGIN("margin", Datatype.FP64),
  EVENT_ID("eventId", Datatype.BYTES),
  VERSION("version", Datatype.INT32),
  FLAGS("flags", Datatype.BYTES),
  LEAVES("leaves", Datatype.INT32),
  SCORE("score", Datatype.BYTES);

  /** Those that a request gets if it names none. */
  static final List<OutputTensor> USUAL =
      List.of(PROBABILITY, PREDICTION, MARGIN, EVENT_ID, VERSION, FLAGS);

  final String word;
  final Datatype type;

  OutputTensor(String word, Datatype type) {
    this.word = word;
    this.type = type;
  }

  static OutputTensor named(String word) {
    return Stream.of(values())
        .filter(output -> output.word.equals(word))
        .findAny()
        .orElseThrow(
            () ->
                Refusal.bad(
                    "there is no output %s; there are %s"
                        .formatted(
                            UserText.quote(word),
                            Stream.of(values())
                                .map(output -> output.word)
                                .collect(Collectors.joining(", ")))));
  }

  /** Its name, datatype and shape. A size of -1 stands for any. */
  ObjectNode describe(int rows, int trees) {
    ObjectNode tensor =
        JsonNodeFactory.instance.objectNode().put("name", word).put("datatype", type.name());
    ArrayNode shape = tensor.putArray("shape").add(rows);
    if (this == LEAVES) {
      shape.add(trees);
    }
    return tensor;
  }

  /**
   * Its elements, row by row. Where a canary has fewer trees than the live version, or more, -1
   * fills a row up.
   */
  ArrayNode elements(List<JsonNode> scores, int trees) {
    ArrayNode all = JsonNodeFactory.instance.arrayNode();
    for (JsonNode score : scores) {
      switch (this) {
        case LEAVES ->
            IntStream.range(0, trees)
                .forEach(tree -> all.add(score.path(word).path(tree).asInt(-1)));
        case FLAGS ->
            all.add(
                score
                    .path(word)
                    .valueStream()
                    .map(JsonNode::asText)
                    .collect(Collectors.joining(",")));
        case SCORE -> all.add(score.toString());
        default -> all.add(score.path(word));
      }
    }
    return all;
  }
}
