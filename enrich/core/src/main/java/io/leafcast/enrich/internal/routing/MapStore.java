package io.leafcast.enrich.internal.routing;

import io.leafcast.enrich.internal.state.StateStore;
import java.util.List;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A store in memory. */
record MapStore(TreeMap<String, byte[]> entries) implements StateStore {
  MapStore() {
    this(new TreeMap<>());
  }

  @Override
  public byte @Nullable [] get(String key) {
    return entries.get(key);
  }

  @Override
  public void put(String key, byte[] value) {
    entries.put(key, value);
  }

  @Override
  public void delete(String key) {
    entries.remove(key);
  }

  @Override
  public List<String> keys(String prefix, int most) {
    return entries.keySet().stream().filter(key -> key.startsWith(prefix)).limit(most).toList();
  }
}
