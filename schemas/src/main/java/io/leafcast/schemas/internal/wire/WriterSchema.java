package io.leafcast.schemas.internal.wire;

import io.leafcast.schemas.internal.event.Event;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** What a registry definitely says about a schema id. */
public sealed interface WriterSchema {
  /** The payload is Avro. */
  record Avro(Schema schema) implements WriterSchema {}

  /** The payload is JSON, which needs no schema to be read. */
  record Json() implements WriterSchema {}

  /**
   * The payload is Protobuf, and is one of the messages of a file. The registry's module implements
   * this, so that a model needs no Protobuf library.
   */
  non-sealed interface Protobuf extends WriterSchema {
    /**
     * Parses the value from {@code start} to its end.
     *
     * @param indexes the message's place in its file, and then in each message around it
     */
    Event event(List<Integer> indexes, byte[] value, int start);
  }

  /** A schema whose rules encrypt the fields of some names. */
  record Encrypting(WriterSchema schema, Predicate<String> isEncrypted) implements WriterSchema {}

  /** No such schema, or one that cannot be used. */
  record Unusable(String why) implements WriterSchema {}

  /** Opens registries for a module that does not depend on their client. */
  interface Registries {
    /** It is null if neither the URL nor the Kafka settings name one. It fails fast. */
    @Nullable Source open(@Nullable String url, Map<String, String> kafka);
  }

  /** Where schemas are looked up. */
  interface Source extends AutoCloseable {
    @Override
    default void close() {}

    /** Waits for a definite answer about an id that was read on this topic. */
    WriterSchema find(SchemaId id, String topic) throws InterruptedException;
  }
}
