package io.leafcast.enrich.internal.state;

import io.leafcast.model.internal.history.HistoryValues;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Moves a group's state from a partition to the shards, a little at a time, when its events stop
 * being partitioned by their key.
 */
public final class StateTransfer {
  private static final String DONE = "moved";
  private static final int AT_ONCE = 2000;

  private static final int KEY = 0;
  private static final int ID = 1;
  private static final int POSITIONS = 2;
  private static final int KINDS = 3;

  /** Takes each piece for the shard of a key's value, or with null for every shard. */
  public interface Sender {
    void send(@Nullable String value, byte[] piece);
  }

  private StateTransfer() {}

  /** Whether the space holds state that has not been moved yet. */
  public static boolean isDue(StateSpace space) {
    return space.get(DONE) == null && KeyStore.exists(space);
  }

  /** Sends some of the state that lies in the space, and returns whether that was the last. */
  public static boolean sendSome(StateSpace space, GroupState from, Sender sender) {
    boolean isDone =
        from.keys.moveOut(
                AT_ONCE,
                (name, stored) ->
                    sender.send(
                        name.substring(name.indexOf('/') + 1),
                        piece(KEY).writeString(name).writeBytes(stored).toByteArray()))
            && from.ids.moveOut(AT_ONCE, (id, entry) -> sendId(from, id, entry, sender))
            && from.answers.deleteBefore(Long.MAX_VALUE, AT_ONCE);
    if (isDone) {
      long[] labels = LabelCursor.stored(from.labelSpace);
      AvroOutput out = piece(POSITIONS).writeLong(from.coverage.from());
      sender.send(null, out.writeItems(labels.length, i -> out.writeLong(labels[i])).toByteArray());
      space.putLongs(DONE);
    }
    return isDone;
  }

  /** Takes a piece. All must come before the shard's first event. */
  public static void receive(GroupState into, byte[] piece) {
    var in = new AvroInput(piece);
    switch (in.readChoice(KINDS)) {
      case KEY -> into.keys.moveIn(in.readString(), in.readBytes());
      case ID -> receiveId(into, in);
      default -> {
        into.coverage.merge(in.readLong());
        LabelCursor.rewind(into.labelSpace, in.readLongs());
      }
    }
  }

  private static void sendId(GroupState from, String id, IdTable.Entry entry, Sender sender) {
    List<IdTable.Part> parts = List.copyOf(entry.parts);
    if (parts.isEmpty()) {
      sender.send(null, idPiece(from, id, entry, null));
    }
    for (IdTable.Part part : parts) {
      entry.parts.clear();
      entry.parts.add(part);
      RecentAnswers.Place answer = part.answer();
      sender.send(
          part.key() < 0 ? id : part.value(),
          idPiece(from, id, entry, answer == null ? null : from.answers.get(answer)));
    }
  }

  private static byte[] idPiece(
      GroupState from, String id, IdTable.Entry entry, @Nullable HistoryValues answer) {
    AvroOutput out = piece(ID).writeString(id);
    from.ids.write(entry, out);
    return out.writeOptional(answer, values -> values.write(out)).toByteArray();
  }

  private static void receiveId(GroupState into, AvroInput in) {
    IdTable.Entry entry = into.ids.open(in.readString());
    IdTable.Entry moved = into.ids.read(in);
    HistoryValues answer = in.readOptional(HistoryValues::read);
    if (entry.label == null || (moved.label != null && moved.label.time() > entry.label.time())) {
      entry.label = moved.label;
    }
    for (IdTable.Part part : moved.parts) {
      entry.time = moved.time;
      entry.order = moved.order;
      entry.parts.add(
          new IdTable.Part(
              part.key(),
              part.value(),
              part.event(),
              answer == null ? null : into.answers.add(answer, moved.order)));
    }
  }

  private static AvroOutput piece(int kind) {
    return new AvroOutput().writeLong(kind);
  }
}
