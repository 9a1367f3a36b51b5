package io.leafcast.enrich.internal.plan;

import io.leafcast.model.internal.history.HistoryDefinition;
import java.io.Serializable;
import java.util.List;

/**
 * Features that began to be computed together, and so have their own state and their own position
 * in the topics. A new group can read old events while the earlier groups keep their state.
 *
 * @param id a random number, which names its state
 * @param isShuffled whether each key's events are sent to its shard. Otherwise each key lies in one
 *     partition, until an event shows that it does not.
 * @param start for each partition of the events, the offset at which it began
 * @param exampleStart the same for the examples, if an earlier release began the group and took its
 *     labels from those; otherwise empty
 */
public record FeatureGroup(
    long id,
    HistoryDefinition history,
    boolean isShuffled,
    List<Long> start,
    List<Long> exampleStart)
    implements Serializable {
  public FeatureGroup {
    start = List.copyOf(start);
    exampleStart = List.copyOf(exampleStart);
  }

  public FeatureGroup(long id, HistoryDefinition history, boolean isShuffled, List<Long> start) {
    this(id, history, isShuffled, start, List.of());
  }

  public boolean needsLabels() {
    return history.labels() != null;
  }

  public long start(int source) {
    return source < start.size() ? start.get(source) : 0;
  }

  /** The group with a shuffle. Its state moves from the partitions to the shards. */
  public FeatureGroup shuffled() {
    return new FeatureGroup(id, history, true, start, exampleStart);
  }

  /** The group with no state, which reads its events again. */
  public FeatureGroup rebuilt(long newId) {
    return new FeatureGroup(newId, history, isShuffled, start);
  }
}
