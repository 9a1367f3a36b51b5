package io.leafcast.enrich.internal.routing;

import io.leafcast.enrich.internal.state.LabelLog;
import io.leafcast.enrich.internal.state.LabelUpdate;
import io.leafcast.model.internal.features.EventIds;
import io.leafcast.modeltopic.internal.entries.Entry;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;

/** Labels in two partitions, which are read in batches of random sizes. */
final class SimulatedLog implements LabelLog {
  private final List<List<LabelUpdate>> partitions = List.of(new ArrayList<>(), new ArrayList<>());
  private final Random random = new Random(1);

  void add(int partition, LabelUpdate label) {
    partitions.get(partition).add(label);
  }

  void clear() {
    partitions.forEach(List::clear);
  }

  void add(String id, long timestamp, String text) {
    String joined = EventIds.joined(id);
    add(
        Math.floorMod(joined.hashCode(), 2),
        new LabelUpdate(joined, timestamp, text, true, Map.of()));
  }

  @Override
  public long[] ends() {
    return partitions.stream().mapToLong(List::size).toArray();
  }

  @Override
  public long[] offsetsAt(long time) {
    return new long[partitions.size()];
  }

  @Override
  public Batch read(int partition, long from) {
    List<LabelUpdate> labels = partitions.get(partition);
    long end = Math.min(labels.size(), from + 1 + random.nextInt(40));
    return new Batch(
        LongStream.range(from, end)
            .mapToObj(offset -> new Entry(partition, offset, labels.get((int) offset)))
            .toList(),
        end);
  }
}
