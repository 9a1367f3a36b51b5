package io.leafcast.schemas.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.schemas.internal.event.FlatFields;
import io.leafcast.schemas.internal.score.Flag;
import io.leafcast.schemas.internal.score.Score;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Reads a score, or an example, from JSON in one pass. A field that is absent, or of another type,
 * keeps its default.
 */
public final class JsonScoreReader {
  private static final JsonFactory JSON =
      JsonFactory.builder().enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER).build();
  private static final int USUAL_TREES = 256;
  private static final byte[] BEFORE_THE_REST = "{\"metrics\":{\"\":0".getBytes(UTF_8);

  private final JsonParser parser;
  private final Score score;
  private boolean hasId;
  private boolean hasVersion;

  /** Goes on with a score that has its id and version. */
  private JsonScoreReader(JsonParser parser, Score begun) {
    this.parser = parser;
    score = begun;
    hasId = true;
    hasVersion = true;
  }

  private JsonScoreReader(JsonParser parser) {
    this.parser = parser;
    score = new Score();
    score.eventTime = -1;
    score.margin = Double.NaN;
    score.weight = 1;
  }

  /** Parses JSON in UTF-8, and is empty where that is not a score. */
  public static Optional<Score> read(byte[] json) {
    var head = new Score();
    head.weight = 1;
    int end = ScoreHead.read(json, head);
    if (end == json.length - 2 && end > 0 && json[end] == '}' && json[end + 1] == '}') {
      return head.checked();
    }
    try (JsonParser parser = JSON.createParser(end == ScoreHead.GAVE_UP ? json : rest(json, end))) {
      return (end == ScoreHead.GAVE_UP
              ? new JsonScoreReader(parser)
              : new JsonScoreReader(parser, head))
          .score();
    } catch (IOException notAScore) {
      return Optional.empty();
    }
  }

  /** Reads parsed JSON, and returns empty if it is not a score. */
  public static Optional<Score> read(JsonNode json) {
    try (JsonParser parser = json.traverse()) {
      return new JsonScoreReader(parser).score();
    } catch (IOException notAScore) {
      return Optional.empty();
    }
  }

  /** Reads the value that the parser is at. */
  private interface Field {
    void read(String name) throws IOException;
  }

  /** Makes what follows a score's head into JSON of its own. */
  private static byte[] rest(byte[] json, int from) {
    byte[] rest = Arrays.copyOf(BEFORE_THE_REST, BEFORE_THE_REST.length + json.length - from);
    System.arraycopy(json, from, rest, BEFORE_THE_REST.length, json.length - from);
    return rest;
  }

  private Optional<Score> score() throws IOException {
    parser.nextToken();
    fields(this::field);
    return hasId && hasVersion && parser.nextToken() == null ? score.checked() : Optional.empty();
  }

  private void field(String name) throws IOException {
    switch (name) {
      case "eventId" -> {
        hasId = parser.hasToken(JsonToken.VALUE_STRING);
        score.eventId = parser.getValueAsString("");
      }
      case "version" -> {
        hasVersion = parser.hasToken(JsonToken.VALUE_NUMBER_INT);
        score.version = parser.getValueAsInt();
      }
      case "eventTime" -> score.eventTime = isNumber() ? parser.getLongValue() : -1;
      case "margin" -> score.margin = isNumber() ? parser.getDoubleValue() : Double.NaN;
      case "model" -> score.model = parser.getValueAsString("");
      case "release" -> score.release = parser.getValueAsInt();
      case "probability" -> score.probability = parser.getValueAsDouble();
      case "prediction" -> score.prediction = parser.getValueAsInt();
      case "treeProbability" -> score.treeProbability = parser.getValueAsDouble();
      case "leaves" -> score.leaves = ints();
      case "flags" -> items(none -> score.flags |= Flag.bitOf(parser.getText()));
      case "metrics" -> fields(this::metric);
      case "label" ->
          score.label = isNull() ? Score.NO_LABEL : parser.getValueAsInt(Score.NO_LABEL);
      case "weight" -> score.weight = isNull() ? 1 : parser.getValueAsDouble(1);
      case "features" -> score.features = isNull() ? null : features();
      case "oneHot" -> score.oneHot = isNull() ? null : ints();
      case "reasons" -> score.reasons = isNull() ? null : reasons();
      case "reasonsBase" -> score.reasonsBase = parser.getValueAsDouble();
      case "shadow" -> score.shadow = isNull() ? null : shadow();
      default -> {}
    }
  }

  private void metric(String name) throws IOException {
    switch (name) {
      case "scoringNanos" -> score.scoringNanos = parser.getValueAsLong();
      case "lagMillis" -> score.lagMillis = parser.getValueAsLong();
      case "missing" -> score.missing = parser.getValueAsInt();
      case "unseen" -> score.unseen = parser.getValueAsInt();
      case "logLoss" -> score.logLoss = parser.getValueAsDouble();
      default -> {}
    }
  }

  private FlatFields features() throws IOException {
    var features = new FlatFields();
    fields(name -> features.put(name, scalar()));
    return features;
  }

  private List<Score.Reason> reasons() throws IOException {
    var reasons = new ArrayList<Score.Reason>();
    items(
        none -> {
          Map<String, @Nullable Object> reason = features().values();
          reasons.add(
              new Score.Reason(
                  Objects.toString(reason.get("column"), ""),
                  reason.get("value") instanceof Number number
                      ? (Object) number.doubleValue()
                      : reason.get("value"),
                  reason.get("contribution") instanceof Number number ? number.doubleValue() : 0));
        });
    return reasons;
  }

  /** A shadow has some of a score's own fields. */
  private Score.Shadow shadow() throws IOException {
    var inner = new JsonScoreReader(parser);
    fields(
        name -> {
          if (!name.equals("shadow")) {
            inner.field(name);
          }
        });
    Score own = inner.score;
    return new Score.Shadow(own.version, own.probability, own.margin, own.prediction, own.leaves);
  }

  private @Nullable Object scalar() throws IOException {
    return switch (parser.currentToken()) {
      case VALUE_NUMBER_INT ->
          parser.getNumberType() == JsonParser.NumberType.BIG_INTEGER
              ? parser.getText()
              : (Object) parser.getLongValue();
      case VALUE_NUMBER_FLOAT -> parser.getDoubleValue();
      case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
      case VALUE_NULL -> null;
      default -> parser.getValueAsString("");
    };
  }

  private int[] ints() throws IOException {
    var values = new int[USUAL_TREES];
    int count = 0;
    if (parser.isExpectedStartArrayToken()) {
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        values = count < values.length ? values : Arrays.copyOf(values, 2 * count);
        values[count++] = parser.getIntValue();
      }
    }
    return Arrays.copyOf(values, count);
  }

  private void fields(Field field) throws IOException {
    if (parser.isExpectedStartObjectToken()) {
      for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
        parser.nextToken();
        field.read(name);
        parser.skipChildren();
      }
    }
  }

  private void items(Field item) throws IOException {
    if (parser.isExpectedStartArrayToken()) {
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        item.read("");
        parser.skipChildren();
      }
    }
  }

  private boolean isNumber() {
    return parser.currentToken().isNumeric();
  }

  private boolean isNull() {
    return parser.hasToken(JsonToken.VALUE_NULL);
  }
}
