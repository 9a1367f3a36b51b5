package io.leafcast.enrich.internal.routing;

import io.leafcast.enrich.internal.state.Arrival;
import io.leafcast.enrich.internal.state.GroupState;
import io.leafcast.enrich.internal.state.KeyUpdate;
import io.leafcast.enrich.internal.state.LabelUpdate;
import io.leafcast.enrich.internal.state.StateTransfer;
import io.leafcast.history.internal.windows.KeyLayout;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import java.util.List;

/**
 * What a router asks of the state of some keys.
 *
 * @param order its place in the order
 */
record KeyRequest(long order, long offset, boolean wantsAnswer, Body body) {
  /** The numbers that stand for the kinds of body, in messages and in the state. */
  private static final int PROBLEM = 0;

  private static final int PLAIN_UPDATE = 1;
  private static final int EVENT = 2;
  private static final int LABEL = 3;
  private static final int LOSS = 4;
  private static final int PIECE = 5;
  private static final int KINDS = 6;

  sealed interface Body {}

  /** Why an event has no values, which is only to be passed on. */
  record Problem(String text) implements Body {}

  record OfEvent(Arrival arrival) implements Body {}

  record OfLabel(LabelUpdate label) implements Body {}

  /** Events of the router's partition were removed before it read them. */
  record Loss() implements Body {}

  /** A piece of a {@link StateTransfer}. */
  record Piece(byte[] bytes) implements Body {}

  static KeyRequest read(List<KeyLayout> layouts, AvroInput in) {
    long offset = in.readLong();
    boolean wantsAnswer = in.readBoolean();
    int kind = in.readChoice(KINDS);
    long order = kind == PLAIN_UPDATE ? in.peekLong() : in.readLong();
    Body body =
        switch (kind) {
          case PROBLEM -> new Problem(in.readString());
          case PLAIN_UPDATE ->
              new OfEvent(new Arrival(KeyUpdate.read(layouts, in), "", false, false));
          case EVENT -> new OfEvent(Arrival.read(layouts, in));
          case LABEL -> new OfLabel(LabelUpdate.read(in));
          case LOSS -> new Loss();
          default -> new Piece(in.readBytes());
        };
    return new KeyRequest(order, offset, wantsAnswer, body);
  }

  void write(List<KeyLayout> layouts, AvroOutput out) {
    out.writeLong(offset).writeBoolean(wantsAnswer);
    if (body instanceof OfEvent event) {
      Arrival arrival = event.arrival();
      KeyUpdate update = arrival.update();
      if (update != null && arrival.id().isEmpty() && !arrival.isWarmUp()) {
        update.write(layouts, out.writeLong(PLAIN_UPDATE));
      } else {
        arrival.write(layouts, out.writeLong(EVENT).writeLong(order));
      }
    } else if (body instanceof Problem problem) {
      out.writeLong(PROBLEM).writeLong(order).writeString(problem.text());
    } else if (body instanceof OfLabel label) {
      label.label().write(out.writeLong(LABEL).writeLong(order));
    } else if (body instanceof Piece piece) {
      out.writeLong(PIECE).writeLong(order).writeBytes(piece.bytes());
    } else {
      out.writeLong(LOSS).writeLong(order);
    }
  }

  /** Applies it, and writes its answer if one is wanted. */
  void applyTo(GroupState state, AvroOutput answers) {
    if (body instanceof OfEvent event) {
      KeyUpdate update = event.arrival().update();
      GroupState.Answer answer = state.add(order, event.arrival(), wantsAnswer);
      if (wantsAnswer) {
        new KeyValues(offset, update == null ? -1 : update.key(), answer, "").write(answers);
      }
    } else if (body instanceof Problem problem) {
      new KeyValues(offset, -1, KeyValues.NONE, problem.text()).write(answers);
    } else if (body instanceof OfLabel label) {
      state.add(label.label());
    } else if (body instanceof Piece piece) {
      StateTransfer.receive(state, piece.bytes());
    } else {
      state.lose();
    }
  }
}
