package io.leafcast.enrich.internal.plan;

import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * How far one partition of the events has come.
 *
 * @param epoch that of the plan under which it was made
 * @param done every event below this offset has been written, or needs no record
 * @param isWarming whether a group is still reading the events before that offset
 * @param filled the offset to which all groups have read, those that are filling included
 * @param spans by group, for how long its history has been complete, in milliseconds of the events'
 *     own time
 */
public record Progress(
    int partition,
    String eventsTopicId,
    long epoch,
    long done,
    boolean isWarming,
    Map<Long, Long> spans,
    long filled) {
  public static Progress read(AvroInput in, long filled) {
    return new Progress(
        in.readInt(),
        in.readString(),
        in.readLong(),
        in.readLong(),
        in.readBoolean(),
        readSpans(in),
        filled);
  }

  public static Map<Long, Long> readSpans(AvroInput in) {
    var spans = new TreeMap<Long, Long>();
    in.readItems(() -> spans.put(in.readLong(), in.readLong()));
    return spans;
  }

  public static void writeSpans(Map<Long, Long> spans, AvroOutput out) {
    out.writeList(
        List.copyOf(spans.entrySet()),
        span -> out.writeLong(span.getKey()).writeLong(span.getValue()));
  }

  /** Writes all but {@link #filled}, which the status topic puts before it. */
  public void write(AvroOutput out) {
    writeSpans(
        spans,
        out.writeLong(partition)
            .writeString(eventsTopicId)
            .writeLong(epoch)
            .writeLong(done)
            .writeBoolean(isWarming));
  }
}
