package io.leafcast.schemas.internal.json;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.leafcast.schemas.internal.event.FlatFields;
import io.leafcast.schemas.internal.score.Flag;
import io.leafcast.schemas.internal.score.Score;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads a score, or an example, from JSON. */
public final class JsonScoreReader {
  private static final ObjectMapper JSON = new ObjectMapper();

  private JsonScoreReader() {}

  /** Parses JSON text, and is empty where that is not a score. */
  public static Optional<Score> read(String text) {
    try {
      return read(JSON.readTree(text));
    } catch (JsonProcessingException notJson) {
      return Optional.empty();
    }
  }

  /** Reads parsed JSON, and returns empty if it is not a score. */
  public static Optional<Score> read(JsonNode json) {
    boolean isScore =
        json.path("eventId").isTextual()
            && json.path("eventTime").canConvertToLong()
            && json.path("eventTime").asLong() >= 0
            && json.path("margin").isNumber()
            && Double.isFinite(json.path("margin").asDouble())
            && json.path("version").isIntegralNumber()
            && json.path("version").canConvertToInt();
    return isScore ? Optional.of(score(json)) : Optional.empty();
  }

  private static Score score(JsonNode json) {
    var score = new Score();
    score.eventId = json.path("eventId").asText();
    score.eventTime = json.path("eventTime").asLong();
    score.model = json.path("model").asText();
    score.version = json.path("version").asInt();
    score.release = json.path("release").asInt();
    score.probability = json.path("probability").asDouble();
    score.margin = json.path("margin").asDouble();
    score.prediction = json.path("prediction").asInt();
    score.treeProbability = json.path("treeProbability").asDouble();
    score.leaves = ints(json.path("leaves"));
    json.path("flags").forEach(code -> score.flags |= Flag.bitOf(code.asText()));
    JsonNode metrics = json.path("metrics");
    score.scoringNanos = metrics.path("scoringNanos").asLong();
    score.lagMillis = metrics.path("lagMillis").asLong();
    score.missing = metrics.path("missing").asInt();
    score.unseen = metrics.path("unseen").asInt();
    score.logLoss = metrics.path("logLoss").asDouble();
    score.weight = json.path("weight").asDouble(1);
    int label = json.path("label").asInt(Score.NO_LABEL);
    score.label =
        (label == 0 || label == 1) && score.weight >= 0 && Double.isFinite(score.weight)
            ? label
            : Score.NO_LABEL;
    extras(json, score);
    return score;
  }

  private static void extras(JsonNode json, Score score) {
    if (json.path("features").isObject()) {
      var features = new FlatFields();
      json.path("features")
          .properties()
          .forEach(field -> features.put(field.getKey(), value(field.getValue())));
      score.features = features;
    }
    score.oneHot = json.path("oneHot").isArray() ? ints(json.path("oneHot")) : null;
    if (json.path("reasons").isArray()) {
      score.reasons =
          json.path("reasons")
              .valueStream()
              .map(
                  reason ->
                      new Score.Reason(
                          reason.path("column").asText(), reason.path("contribution").asDouble()))
              .toList();
      score.reasonsBase = json.path("reasonsBase").asDouble();
    }
    JsonNode shadow = json.path("shadow");
    if (shadow.isObject()) {
      score.shadow =
          new Score.Shadow(
              shadow.path("version").asInt(),
              shadow.path("probability").asDouble(),
              shadow.path("margin").asDouble(),
              shadow.path("prediction").asInt(),
              ints(shadow.path("leaves")));
    }
  }

  private static @Nullable Object value(JsonNode value) {
    if (value.isNumber()) {
      return value.isIntegralNumber() ? (Object) value.longValue() : (Object) value.doubleValue();
    }
    return value.isNull()
        ? null
        : value.isBoolean() ? (Object) value.booleanValue() : value.asText();
  }

  private static int[] ints(JsonNode array) {
    return array.valueStream().mapToInt(JsonNode::asInt).toArray();
  }
}
