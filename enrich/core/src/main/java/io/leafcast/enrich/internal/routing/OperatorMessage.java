package io.leafcast.enrich.internal.routing;

import io.leafcast.LeafcastException;
import io.leafcast.enrich.internal.plan.Progress;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import java.util.List;
import java.util.Map;

/**
 * A chunk of entries from one operator to another, which get each other's messages in order.
 *
 * @param epoch that of the sender's plan
 * @param group the id of the group, or for events that of the plan's origin
 * @param nextOffset no later entry from this sender has a lower offset
 * @param nextTime nor an earlier place in the order
 * @param spans with answers, the sender's own of those in {@link Progress}
 */
public record OperatorMessage(
    Kind kind,
    long epoch,
    long group,
    int from,
    int to,
    long nextOffset,
    long nextTime,
    Map<Long, Long> spans,
    byte[] entries) {
  /** A chunk is sent once it is this large. */
  static final int FULL = 256 << 10;

  private static final int FORMAT = 1;
  private static final List<Kind> KINDS = List.of(Kind.values());

  /** Messages store their order. */
  public enum Kind {
    /**
     * The requests of an earlier release, which numbered the examples' partitions after the
     * events'.
     */
    UPDATES,
    ANSWERS,
    EVENTS,
    REQUESTS;

    /** The others go to an assembler. */
    public boolean isForAShard() {
      return this == REQUESTS || this == UPDATES;
    }
  }

  public static OperatorMessage read(byte[] bytes) {
    var in = new AvroInput(bytes);
    if (in.readInt() != FORMAT) {
      throw new LeafcastException(
          "a newer release has run under this application id; upgrade Leafcast");
    }
    return new OperatorMessage(
        KINDS.get(in.readChoice(KINDS.size())),
        in.readLong(),
        in.readLong(),
        in.readInt(),
        in.readInt(),
        in.readLong(),
        in.readLong(),
        Progress.readSpans(in),
        in.readBytes());
  }

  public byte[] toBytes() {
    var out =
        new AvroOutput()
            .writeLong(FORMAT)
            .writeLong(KINDS.indexOf(kind))
            .writeLong(epoch)
            .writeLong(group)
            .writeLong(from)
            .writeLong(to)
            .writeLong(nextOffset)
            .writeLong(nextTime);
    Progress.writeSpans(spans, out);
    return out.writeBytes(entries).toByteArray();
  }
}
