package io.leafcast.schemas.internal;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes a score as one line of plain JSON in UTF-8, leaving out the fields it does not have. */
public final class JsonScoreWriter implements ScoreWriter {
  private static final JsonFactory JSON =
      new JsonFactoryBuilder()
          .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
          .rootValueSeparator("")
          .build();

  private final ByteArrayOutputStream buffer = new ByteArrayOutputStream();

  @Override
  public byte[] write(Score score) {
    buffer.reset();
    try (JsonGenerator json = JSON.createGenerator(buffer)) {
      json.writeStartObject();
      writeAnswer(score, json);
      writeMetrics(score, json);
      writeExtras(score, json);
      json.writeEndObject();
    } catch (IOException impossibleInMemory) {
      throw new UncheckedIOException(impossibleInMemory);
    }
    return buffer.toByteArray();
  }

  private static void writeAnswer(Score score, JsonGenerator json) throws IOException {
    json.writeStringField("eventId", score.eventId);
    json.writeNumberField("eventTime", score.eventTime);
    json.writeStringField("model", score.model);
    json.writeNumberField("version", score.version);
    json.writeNumberField("release", score.release);
    json.writeNumberField("probability", score.probability);
    json.writeNumberField("margin", score.margin);
    json.writeNumberField("prediction", score.prediction);
    json.writeNumberField("treeProbability", score.treeProbability);
    json.writeFieldName("leaves");
    json.writeArray(score.leaves, 0, score.leaves.length);
    json.writeArrayFieldStart("flags");
    for (String flag : Flag.codes(score.flags)) {
      json.writeString(flag);
    }
    json.writeEndArray();
  }

  private static void writeMetrics(Score score, JsonGenerator json) throws IOException {
    json.writeObjectFieldStart("metrics");
    json.writeNumberField("scoringNanos", score.scoringNanos);
    json.writeNumberField("lagMillis", score.lagMillis);
    json.writeNumberField("missing", score.missing);
    json.writeNumberField("unseen", score.unseen);
    if (score.label != Score.NO_LABEL) {
      json.writeNumberField("logLoss", score.logLoss);
    }
    json.writeEndObject();
  }

  private static void writeExtras(Score score, JsonGenerator json) throws IOException {
    if (score.label != Score.NO_LABEL) {
      json.writeNumberField("label", score.label);
      json.writeNumberField("weight", score.weight);
    }
    if (score.features != null) {
      json.writeObjectFieldStart("features");
      for (Map.Entry<String, @Nullable Object> field : score.features.values().entrySet()) {
        json.writeObjectField(field.getKey(), field.getValue());
      }
      json.writeEndObject();
    }
    if (score.oneHot != null) {
      json.writeFieldName("oneHot");
      json.writeArray(score.oneHot, 0, score.oneHot.length);
    }
    if (score.reasons != null) {
      json.writeArrayFieldStart("reasons");
      for (Score.Reason reason : score.reasons) {
        json.writeStartObject();
        json.writeStringField("column", reason.column());
        json.writeNumberField("contribution", reason.contribution());
        json.writeEndObject();
      }
      json.writeEndArray();
      json.writeNumberField("reasonsBase", score.reasonsBase);
    }
  }
}
