package io.leafcast.schemas.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.schemas.internal.avro.AvroEvent;
import io.leafcast.schemas.internal.avro.AvroScoreWriter;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.BadEventException.Kind;
import io.leafcast.schemas.internal.event.EncryptedEvent;
import io.leafcast.schemas.internal.event.Event;
import io.leafcast.schemas.internal.json.JsonEvent;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Tells from a record's own bytes what format it has, so that formats can share a topic. It is safe
 * for many threads.
 */
public final class EventDecoder {
  /** The largest event. A stock broker takes 1 MiB. */
  public static final int LARGEST_EVENT = 8 << 20;

  private static final int BYTES_LOOKED_AT = 64;

  private final WriterSchema.@Nullable Source registry;

  /**
   * The schema that was used last. Threads may race on it, which costs only another lookup in the
   * registry's cache.
   */
  private volatile @Nullable Resolved last;

  private record Resolved(String topic, SchemaId id, WriterSchema schema) {}

  public EventDecoder(WriterSchema.@Nullable Source registry) {
    this.registry = registry;
  }

  /**
   * Decodes a record's value. It blocks while the registry is unavailable.
   *
   * @param topic the record's topic, whose subject tells the registry in which context to look
   * @param idHeader the value of the record's {@link SchemaId#HEADER}, if it has one
   * @throws BadEventException where the record is no event in a known format
   */
  public Event decode(String topic, byte @Nullable [] value, byte @Nullable [] idHeader)
      throws InterruptedException {
    if (value == null) {
      throw new BadEventException(Kind.EMPTY, "the record has no value, so it is a tombstone");
    }
    if (value.length == 0 && !hasMessageIndexes(idHeader)) {
      throw new BadEventException(Kind.EMPTY, "the record's value is empty");
    }
    if (value.length > LARGEST_EVENT) {
      throw new BadEventException(
          Kind.TOO_LARGE,
          "the event has " + value.length + " bytes, and the limit is " + LARGEST_EVENT);
    }
    if (idHeader != null) {
      SchemaId id = SchemaId.at(idHeader);
      if (id == null) {
        throw new BadEventException(
            Kind.MALFORMED, "the header " + SchemaId.HEADER + " holds no schema id or GUID");
      }
      return registered(topic, id, value, idHeader);
    }
    if (value[0] == '{') {
      return new JsonEvent(value);
    }
    SchemaId id = SchemaId.at(value);
    return id == null ? unframed(value) : registered(topic, id, value, null);
  }

  /** A Protobuf message of defaults has no bytes at all, and is still an event. */
  private static boolean hasMessageIndexes(byte @Nullable [] idHeader) {
    if (idHeader == null) {
      return false;
    }
    SchemaId id = SchemaId.at(idHeader);
    return id != null && idHeader.length > id.length();
  }

  private Event registered(String topic, SchemaId id, byte[] value, byte @Nullable [] idHeader)
      throws InterruptedException {
    if (registry == null) {
      UnreadableFramings.refuseLongId(id, value, idHeader == null ? id.length() : 0);
      throw new BadEventException(
          Kind.UNKNOWN_SCHEMA,
          "the event is in Confluent's wire format, with schema "
              + id
              + "; pass --schema-registry");
    }
    Resolved known = last;
    WriterSchema found;
    if (known != null && known.id().equals(id) && known.topic().equals(topic)) {
      found = known.schema();
    } else {
      found = registry.find(id, topic);
      last = found instanceof WriterSchema.Unusable ? null : new Resolved(topic, id, found);
    }
    return found instanceof WriterSchema.Encrypting rules
        ? new EncryptedEvent(event(rules.schema(), id, value, idHeader), rules.isEncrypted())
        : event(found, id, value, idHeader);
  }

  private static Event event(
      WriterSchema found, SchemaId id, byte[] value, byte @Nullable [] idHeader) {
    int start = idHeader == null ? id.length() : 0;
    if (found instanceof WriterSchema.Avro avro) {
      return new AvroEvent(avro.schema(), value, start);
    }
    if (found instanceof WriterSchema.Protobuf protobuf) {
      MessageIndexes message = MessageIndexes.at(idHeader == null ? value : idHeader, id.length());
      return protobuf.event(message.indexes(), value, idHeader == null ? message.end() : 0);
    }
    if (found instanceof WriterSchema.Unusable unusable) {
      UnreadableFramings.refuseLongId(id, value, start);
      throw new BadEventException(Kind.UNKNOWN_SCHEMA, unusable.why());
    }
    return new JsonEvent(Arrays.copyOfRange(value, start, value.length));
  }

  private static Event unframed(byte[] value) {
    if (AvroScoreWriter.isSingleObject(value)) {
      throw new BadEventException(
          Kind.UNKNOWN_SCHEMA,
          "the event is in Avro's single-object encoding; send it in Confluent's wire format");
    }
    String start = new String(value, 0, Math.min(value.length, BYTES_LOOKED_AT), UTF_8);
    if (start.isBlank() || start.replace("\uFEFF", "").stripLeading().startsWith("{")) {
      return new JsonEvent(value);
    }
    throw UnreadableFramings.unframed(value);
  }
}
