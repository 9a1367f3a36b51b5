package io.leafcast.schemas.internal.envelope;

import io.leafcast.WrongCallException;
import io.leafcast.internal.messages.UserText;
import io.leafcast.schemas.internal.avro.AvroEvent;
import io.leafcast.schemas.internal.event.EncryptedEvent;
import io.leafcast.schemas.internal.event.Event;
import io.leafcast.schemas.internal.event.FieldPaths;
import io.leafcast.schemas.internal.event.FieldSelector;
import io.leafcast.schemas.internal.event.FieldSink;
import io.leafcast.schemas.internal.json.JsonEvent;
import io.leafcast.schemas.internal.json.JsonTree;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The place in each event below which its fields are read. */
public final class EventRoot {
  /** The path of the event itself. */
  static final String WHOLE_EVENT = ".";

  private final String path;
  private final List<String> names;

  private EventRoot(String path, List<String> names) {
    this.path = path;
    this.names = names;
  }

  /** Parses names with dots between them, or a lone dot for the event itself. */
  public static EventRoot parse(String path) {
    List<String> names = path.equals(WHOLE_EVENT) ? List.of() : List.of(path.split("\\.", -1));
    if (names.contains("") || names.size() >= FieldPaths.MAX_DEPTH) {
      throw new WrongCallException(
          "--event-root takes up to %d names with dots between them, such as payload.after, or a lone dot, and not %s"
              .formatted(FieldPaths.MAX_DEPTH - 1, UserText.quote(path)));
    }
    return new EventRoot(path, names);
  }

  /** Returns the row inside the event. Reading it is refused where the event holds no row. */
  public Event rowOf(Event envelope) {
    if (envelope instanceof EncryptedEvent encrypted) {
      return new EncryptedEvent(rowOf(encrypted.event()), encrypted.isEncrypted());
    }
    return new Event() {
      private @Nullable Event row;

      @Override
      public void read(FieldSelector wanted, FieldSink sink) {
        if (row == null) {
          row = find(envelope, names);
        }
        row.read(wanted, sink);
      }
    };
  }

  /** The event, with the types that envelopes use read for what they stand for. */
  static Event typed(Event event) {
    if (event instanceof JsonEvent json) {
      return new EnvelopeJson(JsonTree.of(json));
    }
    return event instanceof AvroEvent avro ? avro.withConnectTypes() : event;
  }

  private Event find(Event envelope, List<String> below) {
    Event event = typed(envelope);
    var survey = new EnvelopeSurvey(below);
    event.read(survey.top(), survey);
    survey.refuseChangesWithoutARow();
    if (survey.hasRow()) {
      // JSON that stood as text is its producer's own, so only the whole event can be a flattened
      // row.
      Event checked =
          event instanceof EnvelopeJson json
                  && survey.mayBeFromDebezium()
                  && (names.isEmpty() || !below.isEmpty())
              ? json.fromDebezium()
              : event;
      return (wanted, sink) -> checked.read(descent(below, wanted), sink);
    }
    EnvelopeSurvey.Embedded inner = survey.embedded();
    if (inner != null) {
      return find(new JsonEvent(inner.json()), below.subList(inner.depth(), below.size()));
    }
    throw survey.noRow(path);
  }

  private static FieldSelector descent(List<String> path, FieldSelector row) {
    return path.isEmpty() ? row : new Step(path.get(0), descent(path.subList(1, path.size()), row));
  }

  /** A place above the root, where only one child is wanted. */
  private record Step(String name, FieldSelector next) implements FieldSelector {
    @Override
    public @Nullable FieldSelector child(String child) {
      return child.equals(name) ? next : null;
    }

    @Override
    public int[] fields() {
      return new int[0];
    }

    @Override
    public void setMissing(FieldSink sink) {
      next.setMissing(sink);
    }
  }
}
