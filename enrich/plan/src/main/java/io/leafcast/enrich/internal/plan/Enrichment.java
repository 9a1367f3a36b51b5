package io.leafcast.enrich.internal.plan;

import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.history.HistoryValues;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import io.leafcast.schemas.internal.bytes.LittleEndian;
import io.leafcast.schemas.internal.bytes.MalformedException;
import io.leafcast.schemas.internal.event.BadEventException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What the enricher adds to an event, in one header. Its format is a byte with the format's number,
 * and then these parts in Avro's binary encoding.
 *
 * @param ids each value's feature id, as 8 bytes with the lowest first
 * @param keys what the event's example needs to reach its history. Only an earlier release wrote
 *     any, and the scorer passes them on.
 * @param problem why some features are not among the ids, as a kind's name, a space and a message;
 *     or empty
 * @param isRepeat whether an earlier event had its id. This and the next part are written only
 *     where one is set, and an earlier release reads past them.
 * @param cold the places of the values whose windows are incomplete
 */
public record Enrichment(
    String topic,
    int partition,
    long offset,
    byte[] ids,
    HistoryValues values,
    Map<String, String> keys,
    String problem,
    boolean isRepeat,
    BitSet cold) {
  /** In a score's features, the start of the names of those keys. */
  public static final String KEY_PREFIX = "leafcast.history.";

  private static final int FORMAT = 1;

  /** Throws {@link BadEventException} for a header that it cannot read. */
  public static Enrichment read(byte[] header) {
    try {
      var in = new AvroInput(header);
      int format = in.readInt();
      if (format != FORMAT) {
        throw in.malformed(
            "its format is %d, and this Leafcast reads format %d; upgrade Leafcast"
                .formatted(format, FORMAT));
      }
      var found =
          new Enrichment(
              in.readString(),
              in.readInt(),
              in.readLong(),
              in.readBytes(),
              HistoryValues.read(in),
              in.readMap(AvroInput::readString),
              in.readString(),
              in.remaining() > 0 && in.readBoolean(),
              in.remaining() > 0 ? BitSet.valueOf(in.readBytes()) : new BitSet(0));
      if (found.ids.length != Long.BYTES * found.values.size()) {
        throw in.malformed("its ids do not fit its values");
      }
      return found;
    } catch (MalformedException damaged) {
      throw new BadEventException(
          BadEventException.Kind.MALFORMED,
          "the event's history cannot be read:  " + damaged.getMessage());
    }
  }

  public static byte[] bytesOf(long[] ids) {
    ByteBuffer bytes = ByteBuffer.allocate(Long.BYTES * ids.length).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asLongBuffer().put(ids);
    return bytes.array();
  }

  public static String problemOf(BadEventException refusal) {
    return refusal.kind().name() + " " + refusal.getMessage();
  }

  /** Uses {@code out} as its buffer. */
  public byte[] toBytes(AvroOutput out) {
    out.reset();
    values.write(
        out.writeLong(FORMAT)
            .writeString(topic)
            .writeLong(partition)
            .writeLong(offset)
            .writeBytes(ids));
    out.writeMap(keys, out::writeString).writeString(problem);
    if (isRepeat || !cold.isEmpty()) {
      out.writeBoolean(isRepeat).writeBytes(cold.toByteArray());
    }
    return out.toByteArray();
  }

  public long id(int feature) {
    return (long) LittleEndian.LONGS.get(ids, Long.BYTES * feature);
  }

  /** Overwrites each value that another has too, and whether it is cold. */
  public void takeValuesOf(Enrichment other) {
    List<Long> offered = IntStream.range(0, other.values.size()).mapToObj(other::id).toList();
    for (int feature = 0; feature < values.size(); feature++) {
      int there = offered.indexOf(id(feature));
      if (there >= 0) {
        values.copy(feature, other.values, there);
        cold.set(feature, other.cold.get(there));
      }
    }
  }

  /** Refuses an event whose value was too large to be written with its history. */
  public void requireWhole(byte @Nullable [] value) {
    if (value == null && problem.startsWith(BadEventException.Kind.TOO_LARGE.name())) {
      throw lacks("");
    }
  }

  /** The refusal of a model that needs a feature which is not here. */
  BadEventException lacks(String feature) {
    for (BadEventException.Kind kind : BadEventException.Kind.values()) {
      if (problem.startsWith(kind.name() + " ")) {
        return new BadEventException(kind, problem.substring(kind.name().length() + 1));
      }
    }
    return new BadEventException(
        BadEventException.Kind.NO_HISTORY,
        "the event was enriched without the model's feature "
            + UserText.quote(feature)
            + "; leafcast enrich adds it only to later events");
  }
}
