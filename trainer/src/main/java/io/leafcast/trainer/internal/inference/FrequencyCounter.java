package io.leafcast.trainer.internal.inference;

import java.io.Serializable;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;

/**
 * Counts values in bounded memory. When it grows too large it drops the rarest values, so the
 * common ones are kept.
 */
public final class FrequencyCounter<K extends Comparable<K>> implements Serializable {
  private final int limit;
  private final Map<K, Long> counts = new HashMap<>();

  public FrequencyCounter(int limit) {
    this.limit = limit;
  }

  public void add(K value, long times) {
    counts.merge(value, times, Long::sum);
    if (counts.size() > 2 * limit + 2) {
      counts.keySet().retainAll(new HashSet<>(commonest(limit + 1)));
    }
  }

  public FrequencyCounter<K> merge(FrequencyCounter<K> other) {
    other.counts.forEach(this::add);
    return this;
  }

  public boolean isPastLimit() {
    return counts.size() > limit;
  }

  public long count(K value) {
    return counts.getOrDefault(value, 0L);
  }

  /** Returns as many values as the limit allows, the most frequent first. */
  public List<K> commonest() {
    return commonest(limit);
  }

  private List<K> commonest(int most) {
    return counts.entrySet().stream()
        .sorted(
            Map.Entry.<K, Long>comparingByValue()
                .reversed()
                .thenComparing(Map.Entry.comparingByKey()))
        .limit(most)
        .map(Map.Entry::getKey)
        .toList();
  }
}
