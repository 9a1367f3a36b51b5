package io.leafcast.serve.internal.decision;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.internal.messages.UserText;
import io.leafcast.kafka.internal.clients.PackedRecord;
import io.leafcast.kafka.internal.records.LabelRecord;
import io.leafcast.kafka.internal.records.RecordDecoder;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.features.EventIds;
import io.leafcast.schemas.internal.envelope.EventLayout;
import io.leafcast.schemas.internal.score.Score;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** Makes the record of a label, and refuses one that the monitor or the history could not use. */
final class LabelCheck {
  private static final int LONGEST_ID = 10_000;
  private static final Label YES_OR_NO = new Label("label", "1", "0", null);

  private final Topics topics;
  private final RecordDecoder decoder;
  private final Pattern position;

  LabelCheck(Topics topics, RecordDecoder decoder) {
    this.topics = topics;
    this.decoder = decoder;
    position = Pattern.compile(Pattern.quote(topics.events()) + "-\\d+-\\d+");
  }

  /** {@code words} are the live version's, if it has any. */
  ProducerRecord<byte[], byte[]> record(byte[] json, @Nullable Label words, EventLayout layout)
      throws InterruptedException {
    JsonNode fields = decoder.json(topics.labels(), json, List.of());
    if (fields == null || !fields.isObject()) {
      throw Refusal.bad("a label is a JSON object such as {\"eventId\": \"17\", \"label\": 1}");
    }
    LabelRecord read =
        LabelRecord.read(decoder, topics.labels(), new PackedRecord(0, null, json, List.of()));
    // A number with an exponent or a fraction may have lost digits.
    JsonNode id = fields.path("eventId");
    if (!EventIds.isUsable(read.id())
        || read.id().length() > LONGEST_ID
        || (id.isFloatingPointNumber() && read.id().contains("E"))) {
      throw Refusal.bad(
          "the label has no eventId that can name an event; give the one from its score, as a"
              + " string");
    }
    if (layout.idField() == null && !layout.idFromKey() && !position.matcher(read.id()).matches()) {
      throw Refusal.bad(
          "no event has the id %s, since the pipeline has no id field; give the eventId from the score, or run: leafcast settings set --id-field NAME"
              .formatted(UserText.quote(read.id())));
    }
    Label known = Objects.requireNonNullElse(words, YES_OR_NO);
    if (known.readOrYesOrNo(read.label()) == Score.NO_LABEL && !Label.isUnknown(read.label())) {
      throw Refusal.bad(
          "the field \"label\" must be %s, %s or \"unknown\", and any weight a number of 0 or more"
              .formatted(UserText.quote(known.positive()), UserText.quote(known.negative())));
    }
    return new ProducerRecord<>(topics.labels(), read.id().getBytes(UTF_8), json);
  }
}
