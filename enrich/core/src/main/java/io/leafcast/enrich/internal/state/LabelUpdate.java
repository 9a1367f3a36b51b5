package io.leafcast.enrich.internal.state;

import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import java.util.Map;

/**
 * A label that was sent for an event id.
 *
 * @param id in its joined spelling; empty where labels of about this time were lost
 * @param time its record's timestamp
 * @param replaces whether it takes the place of a label that the event already has
 * @param keys the keys of an example whose event an earlier release enriched; otherwise empty
 */
public record LabelUpdate(
    String id, long time, String text, boolean replaces, Map<String, String> keys) {
  /**
   * Stands for labels that can reach no event, since they were removed or their ids are not known.
   */
  public static LabelUpdate lost(long time) {
    return new LabelUpdate("", time, "", false, Map.of());
  }

  public static LabelUpdate read(AvroInput in) {
    return new LabelUpdate(
        in.readString(),
        in.readLong(),
        in.readString(),
        in.readBoolean(),
        in.readMap(AvroInput::readString));
  }

  public void write(AvroOutput out) {
    out.writeString(id)
        .writeLong(time)
        .writeString(text)
        .writeBoolean(replaces)
        .writeMap(keys, out::writeString);
  }

  boolean isLoss() {
    return id.isEmpty();
  }
}
