package io.leafcast.scorer.flink.internal.pipeline;

import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.offsets.Offsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.kafka.common.TopicPartition;

/**
 * Commits one subtask's offsets under the application id, after their output and before the task
 * goes on. The source's own commit is in the background: it can be dropped at a stop, or overtake
 * output that is then aborted. This one makes the offsets safe to start from, on either engine.
 */
final class GroupOffsets implements AutoCloseable {
  private final Offsets kafka;
  private final String topic;
  private final String group;

  /** Pairs of partition and next offset. */
  private final ListState<long[]> state;

  private final Map<TopicPartition, Long> restored = new HashMap<>();
  private final NavigableMap<Long, Map<TopicPartition, Long>> byCheckpoint = new TreeMap<>();

  /**
   * The next offset of each partition, or 0 if nothing was scored there since the last checkpoint.
   */
  private long[] next = {};

  GroupOffsets(Cluster cluster, String topic, String group, ListState<long[]> state)
      throws Exception {
    this.topic = topic;
    this.group = group;
    this.state = state;
    for (long[] pair : state.get()) {
      restored.put(new TopicPartition(topic, (int) pair[0]), pair[1]);
    }
    kafka = new Offsets(cluster, topic);
  }

  void scored(int partition, long offset) {
    if (partition >= next.length) {
      next = Arrays.copyOf(next, partition + 1);
    }
    next[partition] = offset + 1;
  }

  void snapshot(long checkpoint) throws Exception {
    // A checkpoint starts only when every subtask runs, so all restored output is committed by now.
    send(restored);
    restored.clear();
    var offsets = new HashMap<TopicPartition, Long>();
    for (int partition = 0; partition < next.length; partition++) {
      if (next[partition] > 0) {
        offsets.put(new TopicPartition(topic, partition), next[partition]);
      }
    }
    Arrays.fill(next, 0);
    byCheckpoint.put(checkpoint, offsets);
    state.update(
        upTo(checkpoint).entrySet().stream()
            .map(entry -> new long[] {entry.getKey().partition(), entry.getValue()})
            .toList());
  }

  void commit(long checkpoint) throws InterruptedException {
    send(upTo(checkpoint));
    byCheckpoint.headMap(checkpoint, true).clear();
  }

  @Override
  public void close() {
    kafka.close();
  }

  private Map<TopicPartition, Long> upTo(long checkpoint) {
    var merged = new HashMap<TopicPartition, Long>();
    byCheckpoint.headMap(checkpoint, true).values().forEach(merged::putAll);
    return merged;
  }

  private void send(Map<TopicPartition, Long> offsets) throws InterruptedException {
    if (!offsets.isEmpty() && !kafka.commitUnlessJoined(group, offsets)) {
      throw new SuppressRestartsException(Pipeline.sharedId(group));
    }
  }
}
