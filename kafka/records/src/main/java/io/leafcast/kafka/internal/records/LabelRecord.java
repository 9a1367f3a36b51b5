package io.leafcast.kafka.internal.records;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.leafcast.kafka.internal.clients.PackedRecord;
import io.leafcast.schemas.internal.bytes.Bytes;

/**
 * A record of the labels topic.
 *
 * @param label as it was spelled; empty where the record cannot be used
 */
public record LabelRecord(String id, long time, String label, double weight) {

  private static final int LONGEST_LABEL = 1000;

  /** Reads a value that is either a record with fields or just the label's text. */
  public static LabelRecord read(RecordDecoder decoder, String topic, PackedRecord record)
      throws InterruptedException {
    JsonNode json = decoder.json(topic, record.value(), record.headers());
    byte[] value = record.value();
    String text =
        json != null || value == null || !Bytes.isText(value) ? "" : Bytes.text(value).strip();
    JsonNode fields =
        json == null ? JsonNodeFactory.instance.objectNode().put("label", text) : json;
    String id = record.key() == null ? fields.path("eventId").asText("") : Bytes.text(record.key());
    String label = fields.path("label").asText("");
    double weight = fields.hasNonNull("weight") ? fields.path("weight").asDouble(Double.NaN) : 1;
    boolean usable =
        label.length() <= LONGEST_LABEL
            && weight >= 0
            && Double.isFinite(weight)
            && (json != null || !label.startsWith("{"));
    return new LabelRecord(id, record.timestamp(), usable ? label : "", weight);
  }
}
