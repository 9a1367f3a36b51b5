package io.leafcast.schemas.internal.wire;

import java.nio.ByteBuffer;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A schema's name in a registry, as Confluent's wire format gives it: a 0 and four bytes of id, or
 * a 1 and sixteen of GUID. It stands at the start of the value, or in a header.
 */
public sealed interface SchemaId {
  String HEADER = "__value_schema_id";

  /** Returns the length of its encoding in bytes. */
  int length();

  /** The id at the start of the bytes, or null where there is none. */
  static @Nullable SchemaId at(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    if (bytes.length >= Serial.LENGTH && bytes[0] == 0) {
      return new Serial(in.getInt(1));
    }
    if (bytes.length >= Guid.LENGTH && bytes[0] == 1) {
      return new Guid(new UUID(in.getLong(1), in.getLong(1 + Long.BYTES)));
    }
    return null;
  }

  /** The number that a registry gives each schema. */
  record Serial(int id) implements SchemaId {
    private static final int LENGTH = 5;

    public byte[] prefix() {
      return ByteBuffer.allocate(LENGTH).put((byte) 0).putInt(id).array();
    }

    @Override
    public int length() {
      return LENGTH;
    }

    @Override
    public String toString() {
      return "id " + id;
    }
  }

  /** The GUID that newer registries give each schema beside its number. */
  record Guid(UUID guid) implements SchemaId {
    private static final int LENGTH = 17;

    @Override
    public int length() {
      return LENGTH;
    }

    @Override
    public String toString() {
      return "GUID " + guid;
    }
  }
}
