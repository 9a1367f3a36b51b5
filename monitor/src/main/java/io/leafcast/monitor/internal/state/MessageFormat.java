package io.leafcast.monitor.internal.state;

import static io.leafcast.schemas.internal.avro.AvroCodec.INT;
import static io.leafcast.schemas.internal.avro.AvroCodec.LONG;
import static io.leafcast.schemas.internal.avro.AvroCodec.TEXT;

import io.leafcast.LeafcastException;
import io.leafcast.monitor.internal.state.Message.Closed;
import io.leafcast.monitor.internal.state.Message.Fate;
import io.leafcast.monitor.internal.state.Message.Ids;
import io.leafcast.monitor.internal.state.Message.Labelled;
import io.leafcast.monitor.internal.state.Message.Labels;
import io.leafcast.monitor.internal.state.Message.LabelsOfId;
import io.leafcast.monitor.internal.state.Message.Part;
import io.leafcast.monitor.internal.state.Message.Scores;
import io.leafcast.monitor.internal.state.Message.Strays;
import io.leafcast.monitor.internal.state.Message.Watermark;
import io.leafcast.monitor.internal.state.migration.Format1Messages;
import io.leafcast.schemas.internal.avro.AvroCodec;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import java.util.List;

/** Writes messages in the latest format, and reads every format. */
public final class MessageFormat {
  private static final int FORMAT = 2;
  private static final AvroCodec<Fate> FATE = AvroCodec.symbol(Fate.class);

  private static final AvroCodec<byte[]> BYTES =
      AvroCodec.of(AvroOutput::writeBytes, AvroInput::readBytes);
  private static final AvroCodec<WindowSummary> SUMMARY =
      AvroCodec.of((out, summary) -> summary.write(out), WindowSummary::read);

  // Labels are read and written for each event, so their codecs use no reflection.
  private static final AvroCodec<List<Labelled>> LABELS =
      AvroCodec.<Labelled>of(
              (out, label) ->
                  out.writeString(label.id())
                      .writeLong(label.time())
                      .writeString(label.label())
                      .writeDouble(label.weight()),
              in -> new Labelled(in.readString(), in.readLong(), in.readString(), in.readDouble()))
          .list();
  private static final AvroCodec<LabelsOfId> LABELS_OF_ID =
      new AvroCodec<>(
          (out, own) -> {
            FATE.write(out.writeLong(own.heldFrom()), own.fate());
            LABELS.write(out, own.labels());
          },
          in -> new LabelsOfId(in.readLong(), FATE.read(in), LABELS.read(in)),
          LabelsOfId.class::isInstance);

  /** Holds the number of a kind that only format 1 had. */
  private static final AvroCodec<Message> RETIRED =
      new AvroCodec<>(
          (out, none) -> {},
          in -> {
            throw in.malformed("a message of an unknown kind");
          },
          message -> false);

  /** A kind is stored as its place here, so the order must never change. */
  private static final AvroCodec<Message> KINDS =
      AvroCodec.union(
          List.of(
              RETIRED,
              RETIRED,
              AvroCodec.record(Watermark.class, INT, LONG, LONG),
              AvroCodec.record(Part.class, LONG, LONG, INT, SUMMARY, INT),
              AvroCodec.record(Closed.class, INT, AvroCodec.LONGS),
              AvroCodec.record(Strays.class, TEXT, LONG),
              AvroCodec.record(Scores.class, LONG, AvroCodec.BOOLEAN, LONG, BYTES),
              AvroCodec.record(Labels.class, LABELS),
              LABELS_OF_ID,
              AvroCodec.record(Ids.class, TEXT.list(), TEXT.list())));

  private MessageFormat() {}

  public static byte[] write(Message message) {
    AvroOutput out = new AvroOutput().writeLong(FORMAT);
    KINDS.write(out, message);
    return out.toByteArray();
  }

  /** Whether the bytes are a {@link Part} in the latest format, without decoding it. */
  public static boolean isPart(byte[] bytes) {
    var in = new AvroInput(bytes);
    return in.readInt() == FORMAT && in.readInt() == 3;
  }

  public static Message read(byte[] bytes) {
    var in = new AvroInput(bytes);
    int format = in.readInt();
    if (format < 1 || format > FORMAT) {
      throw new LeafcastException(
          "the monitor's state is in format %d, and this Leafcast reads formats up to %d; upgrade Leafcast"
              .formatted(format, FORMAT));
    }
    return format == 1 ? read(Format1Messages.toFormat2(in)) : KINDS.read(in);
  }
}
