package io.leafcast.monitor.internal.state;

import io.leafcast.LeafcastException;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;

/**
 * A record that the monitor's processors exchange through internal topics and keep in state stores.
 */
public sealed interface Message {
  int FORMAT = 1;

  /** A score, as JSON. */
  record Scored(String id, long eventTime, boolean hasLabel, String json) implements Message {}

  /** A label as it was spelled, with its record's timestamp. */
  record Labelled(String id, long time, String label, double weight) implements Message {}

  /**
   * Says that every score of an event before {@code scoresUpTo}, and every label before {@code
   * labelsUpTo}, precedes this message in its partition.
   */
  record Watermark(int partition, long scoresUpTo, long labelsUpTo) implements Message {}

  /** The sums over some of one version's rows in a window. */
  record Part(long windowStart, long windowEnd, int version, WindowSummary summary)
      implements Message {}

  /** One partition of the join has sent all its rows of events before the time. */
  record Closed(int partition, long upTo) implements Message {}

  /** A count of labels that made no example, for one reason such as being late. */
  record Strays(String kind, long count) implements Message {}

  static byte[] write(Message message) {
    AvroOutput out = new AvroOutput().writeLong(FORMAT);
    if (message instanceof Scored score) {
      out.writeLong(0)
          .writeString(score.id)
          .writeLong(score.eventTime)
          .writeBoolean(score.hasLabel)
          .writeString(score.json);
    } else if (message instanceof Labelled label) {
      out.writeLong(1)
          .writeString(label.id)
          .writeLong(label.time)
          .writeString(label.label)
          .writeDouble(label.weight);
    } else if (message instanceof Watermark watermark) {
      out.writeLong(2)
          .writeLong(watermark.partition)
          .writeLong(watermark.scoresUpTo)
          .writeLong(watermark.labelsUpTo);
    } else if (message instanceof Part part) {
      part.summary.write(
          out.writeLong(3)
              .writeLong(part.windowStart)
              .writeLong(part.windowEnd)
              .writeLong(part.version));
    } else if (message instanceof Closed closed) {
      out.writeLong(4).writeLong(closed.partition).writeLong(closed.upTo);
    } else if (message instanceof Strays strays) {
      out.writeLong(5).writeString(strays.kind).writeLong(strays.count);
    }
    return out.toByteArray();
  }

  static Message read(byte[] bytes) {
    var in = new AvroInput(bytes);
    int format = in.readInt();
    if (format != FORMAT) {
      throw new LeafcastException(
          "the monitor's state is in format "
              + format
              + ", and this Leafcast reads format "
              + FORMAT
              + "; upgrade Leafcast");
    }
    return switch (in.readChoice(6)) {
      case 0 -> new Scored(in.readString(), in.readLong(), in.readBoolean(), in.readString());
      case 1 -> new Labelled(in.readString(), in.readLong(), in.readString(), in.readDouble());
      case 2 -> new Watermark(in.readInt(), in.readLong(), in.readLong());
      case 3 -> new Part(in.readLong(), in.readLong(), in.readInt(), WindowSummary.read(in));
      case 4 -> new Closed(in.readInt(), in.readLong());
      default -> new Strays(in.readString(), in.readLong());
    };
  }
}
