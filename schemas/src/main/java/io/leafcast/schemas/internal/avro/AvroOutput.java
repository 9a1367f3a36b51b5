package io.leafcast.schemas.internal.avro;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.schemas.internal.bytes.LittleEndian;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** Writes Avro's binary encoding into a buffer that grows and can be used again. */
public final class AvroOutput {
  private static final int LONGEST_NUMBER = 10;

  /** A number of up to this many bits is encoded in one byte, as most leaf numbers are. */
  private static final int ONE_BYTE_BITS = 6;

  private byte[] bytes = new byte[512];
  private int size;

  public void reset() {
    size = 0;
  }

  public int size() {
    return size;
  }

  public byte[] toByteArray() {
    return Arrays.copyOf(bytes, size);
  }

  /** Writes an int, a long, a union's branch or an enum's symbol: they share one encoding. */
  public AvroOutput writeLong(long value) {
    reserve(LONGEST_NUMBER);
    long zigzag = (value << 1) ^ (value >> 63);
    while ((zigzag & ~0x7fL) != 0) {
      bytes[size++] = (byte) (zigzag | 0x80);
      zigzag >>>= 7;
    }
    bytes[size++] = (byte) zigzag;
    return this;
  }

  public AvroOutput writeBoolean(boolean value) {
    reserve(1);
    bytes[size++] = (byte) (value ? 1 : 0);
    return this;
  }

  public AvroOutput writeDouble(double value) {
    reserve(Double.BYTES);
    LittleEndian.LONGS.set(bytes, size, Double.doubleToLongBits(value));
    size += Double.BYTES;
    return this;
  }

  public AvroOutput writeString(String value) {
    return writeBytes(value.getBytes(UTF_8));
  }

  public AvroOutput writeBytes(byte[] value) {
    return writeLong(value.length).writeFixed(value);
  }

  public AvroOutput writeFixed(byte[] value) {
    reserve(value.length);
    System.arraycopy(value, 0, bytes, size, value.length);
    size += value.length;
    return this;
  }

  /** Writes an array or a map of {@code count} items, calling {@code item} with each index. */
  public AvroOutput writeItems(int count, IntConsumer item) {
    if (count > 0) {
      writeLong(count);
      for (int i = 0; i < count; i++) {
        item.accept(i);
      }
    }
    return writeLong(0);
  }

  public <T> AvroOutput writeList(List<T> items, Consumer<T> item) {
    return writeItems(items.size(), i -> item.accept(items.get(i)));
  }

  public <T> AvroOutput writeMap(Map<String, T> entries, Consumer<T> value) {
    return writeList(
        new ArrayList<>(entries.entrySet()),
        entry -> {
          writeString(entry.getKey());
          value.accept(entry.getValue());
        });
  }

  /** Writes a union of null and one other type, in that order. */
  public <T> AvroOutput writeOptional(@Nullable T value, Consumer<T> present) {
    writeLong(value == null ? 0 : 1);
    if (value != null) {
      present.accept(value);
    }
    return this;
  }

  public AvroOutput writeInts(int[] values) {
    int bits = 0;
    for (int value : values) {
      bits |= value;
    }
    if (values.length == 0 || bits >>> ONE_BYTE_BITS != 0) {
      return writeItems(values.length, i -> writeLong(values[i]));
    }
    writeLong(values.length).reserve(values.length);
    for (int i = 0; i < values.length; i++) {
      bytes[size + i] = (byte) (values[i] << 1);
    }
    size += values.length;
    return writeLong(0);
  }

  public AvroOutput writeDoubles(double[] values) {
    return writeItems(values.length, i -> writeDouble(values[i]));
  }

  private void reserve(int more) {
    if (more > bytes.length - size) {
      bytes = Arrays.copyOf(bytes, Math.max(Math.addExact(size, more), bytes.length * 2));
    }
  }
}
