package io.leafcast.monitor.internal.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToIntFunction;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** A queue ordered by time, kept in a state store under a one-byte key prefix. */
public class TimeQueue {
  /** One entry. */
  public record Item(byte[] key, long time, String id, byte[] value) {}

  private static final int ID_AT = 1 + Long.BYTES;
  private static final int READ_AT_ONCE = 32;

  private final KeyValueStore<byte[], byte[]> store;
  private final byte prefix;

  /** A key above all of the queue's. */
  private final byte[] end;

  /**
   * A lower bound on the keys in the queue, which is {@link #end} once it is known to be empty. A
   * scan has to skip the tombstones of removed entries, those of the next prefix included, so it
   * starts at the head, and none is made while the head is not due.
   */
  private byte[] from;

  public TimeQueue(KeyValueStore<byte[], byte[]> store, char prefix) {
    this.store = store;
    this.prefix = (byte) prefix;
    from = key(0, "");
    end = key(-1, "");
  }

  /** Adds or replaces an entry. The time must not be negative. */
  public void put(long time, String id, byte[] value) {
    byte[] key = key(time, id);
    store.put(key, value);
    from = Arrays.compareUnsigned(key, from) < 0 ? key : from;
  }

  public byte @Nullable [] get(long time, String id) {
    return store.get(key(time, id));
  }

  public List<Item> all() {
    return peek(Long.MAX_VALUE, Integer.MAX_VALUE);
  }

  /** Removes and returns the earliest entries before a time, up to {@code most} of them. */
  public List<Item> takeBefore(long time, int most) {
    List<Item> items = peek(time, most);
    items.forEach(item -> store.put(item.key(), null));
    return items;
  }

  /**
   * Removes the earliest entries before a time, and hands each to {@code work}, until the sizes
   * that it returns add up to {@code most}. Returns their sum.
   */
  public int drain(long time, int most, ToIntFunction<Item> work) {
    int done = 0;
    for (boolean hasMore = true; hasMore && done < most; ) {
      List<Item> items = peek(time, READ_AT_ONCE);
      hasMore = items.size() == READ_AT_ONCE;
      for (int i = 0; i < items.size() && done < most; i++) {
        store.put(items.get(i).key(), null);
        done += Math.max(1, work.applyAsInt(items.get(i)));
      }
    }
    return done;
  }

  /** The earliest entry's time, or {@code otherwise} if that is earlier. */
  public long earliest(long otherwise) {
    return peek(otherwise, 1).stream().mapToLong(Item::time).findAny().orElse(otherwise);
  }

  private List<Item> peek(long before, int most) {
    var items = new ArrayList<Item>();
    byte[] to = key(Math.max(0, before), "");
    if (Arrays.compareUnsigned(from, to) >= 0) {
      return items;
    }
    try (KeyValueIterator<byte[], byte[]> entries = store.range(from, end)) {
      while (items.size() < most
          && entries.hasNext()
          && Arrays.compareUnsigned(entries.peekNextKey(), to) < 0) {
        KeyValue<byte[], byte[]> entry = entries.next();
        items.add(
            new Item(
                entry.key,
                ByteBuffer.wrap(entry.key).getLong(1),
                new String(entry.key, ID_AT, entry.key.length - ID_AT, UTF_8),
                entry.value));
      }
      from =
          !items.isEmpty() ? items.get(0).key() : entries.hasNext() ? entries.peekNextKey() : end;
    }
    return items;
  }

  private byte[] key(long time, String id) {
    byte[] name = id.getBytes(UTF_8);
    return ByteBuffer.allocate(ID_AT + name.length).put(prefix).putLong(time).put(name).array();
  }
}
