package io.leafcast.enrich.internal.plan;

import io.leafcast.model.internal.file.HistoryCodec;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import java.io.Serializable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * All that the instances of one enricher must agree on.
 *
 * @param epoch rises with each change of the plan
 * @param shards the count of shards, which is that of the partitions when a group was first
 *     shuffled; 0 until then
 * @param filling the ids of the groups that are reading old events, for which no event waits
 * @param stated the settings that are not stored, and that the scorer and the monitor were seen to
 *     have as flags
 */
public record HistoryPlan(
    long epoch,
    Origin origin,
    int shards,
    List<FeatureGroup> groups,
    Set<Long> filling,
    Map<String, String> stated)
    implements Serializable {

  /**
   * What stays the same from plan to plan, but for partitions that are added.
   *
   * @param id a random number, which names the state that belongs to no group
   * @param applicationId empty for an enricher inside a user's own application
   * @param firstOffsets for each partition of the events, the first one to be written
   */
  public record Origin(
      long id,
      String applicationId,
      String eventsTopic,
      String eventsTopicId,
      List<Long> firstOffsets)
      implements Serializable {
    public static Origin read(AvroInput in) {
      return new Origin(
          in.readLong(),
          in.readString(),
          in.readString(),
          in.readString(),
          in.readList(AvroInput::readLong));
    }

    /** The same with at least so many partitions. */
    public Origin with(int partitions) {
      var first = new ArrayList<>(firstOffsets);
      first.addAll(Collections.nCopies(Math.max(0, partitions - first.size()), 0L));
      return new Origin(id, applicationId, eventsTopic, eventsTopicId, List.copyOf(first));
    }
  }

  public HistoryPlan {
    groups = List.copyOf(groups);
    filling = Set.copyOf(filling);
    stated = Map.copyOf(stated);
  }

  public HistoryPlan(long epoch, Origin origin, int shards, List<FeatureGroup> groups) {
    this(epoch, origin, shards, groups, Set.of(), Map.of());
  }

  public HistoryPlan withFilling(Collection<Long> ids) {
    return new HistoryPlan(epoch, origin, shards, groups, Set.copyOf(ids), stated);
  }

  /** The groups whose values the enriched events get. */
  public List<FeatureGroup> served() {
    return groups.stream().filter(group -> !filling.contains(group.id())).toList();
  }

  /** Whether the same operators, on the same sources, can run under the other plan. */
  public boolean hasShapeOf(HistoryPlan other) {
    return origin.equals(other.origin) && shards == other.shards;
  }

  public static HistoryPlan read(AvroInput in) {
    return new HistoryPlan(
        in.readLong(),
        Origin.read(in),
        in.readInt(),
        in.readList(
            each ->
                new FeatureGroup(
                    each.readLong(),
                    HistoryCodec.read(each),
                    each.readBoolean(),
                    each.readList(AvroInput::readLong),
                    each.readList(AvroInput::readLong))),
        Set.copyOf(in.readList(AvroInput::readLong)),
        in.readMap(AvroInput::readString));
  }

  public void write(AvroOutput out) {
    out.writeLong(epoch)
        .writeLong(origin.id())
        .writeString(origin.applicationId())
        .writeString(origin.eventsTopic())
        .writeString(origin.eventsTopicId())
        .writeList(origin.firstOffsets(), out::writeLong)
        .writeLong(shards)
        .writeList(
            groups,
            group -> {
              HistoryCodec.write(group.history(), out.writeLong(group.id()));
              out.writeBoolean(group.isShuffled())
                  .writeList(group.start(), out::writeLong)
                  .writeList(group.exampleStart(), out::writeLong);
            })
        .writeList(List.copyOf(filling), out::writeLong)
        .writeMap(stated, out::writeString);
  }

  /** The partitions of the events. */
  public int partitions() {
    return origin.firstOffsets().size();
  }

  /**
   * Whether this or an earlier plan had a shuffled group, whose events may still be on their way.
   */
  public boolean wasShuffled() {
    return shards > 0;
  }

  /** Whether no keying of the records could keep all of these histories within their partitions. */
  public static boolean needsShuffle(List<HistoryDefinition> histories, int partitions) {
    return partitions > 1
        && histories.stream()
                .flatMap(history -> history.keys().stream())
                .distinct()
                .mapToInt(List::size)
                .sum()
            > 1;
  }

  public boolean needsLabels() {
    return groups.stream().anyMatch(FeatureGroup::needsLabels);
  }

  /** How far before an event the longest window begins, in milliseconds. */
  public long reach() {
    return groups.stream().mapToLong(group -> group.history().reach()).max().orElse(0);
  }

  /**
   * The name of an operator's state for a partition. One that came after the shards may share its
   * store with another.
   */
  public String stateName(String operator, int partition) {
    return wasShuffled() && partition >= shards ? operator + partition : operator;
  }

  /**
   * For how long its topics should keep their records, so that the longest window can be rebuilt.
   */
  public Duration retention() {
    return Duration.ofDays(reach() / Spans.DAY + 2);
  }

  public boolean isAttached() {
    return origin.applicationId().isEmpty();
  }

  /** The ids of the features that enriched events get, group by group. */
  public long[] servedIds() {
    return idsOf(served());
  }

  /** The names of all features, by their ids. */
  public Map<Long, String> featureNames() {
    long[] ids = idsOf(groups);
    var names = new LinkedHashMap<Long, String>();
    groups.stream()
        .flatMap(group -> group.history().names().stream())
        .forEach(name -> names.put(ids[names.size()], name));
    return names;
  }

  /** The part of a model's history that none of the groups computes, or null if there is none. */
  public static @Nullable HistoryDefinition uncovered(
      HistoryDefinition wanted, List<FeatureGroup> groups) {
    Set<Long> computed = LongStream.of(idsOf(groups)).boxed().collect(Collectors.toSet());
    long[] ids = HistoryCodec.ids(wanted);
    return wanted.only(feature -> !computed.contains(ids[wanted.features().indexOf(feature)]));
  }

  private static long[] idsOf(List<FeatureGroup> groups) {
    return groups.stream()
        .flatMapToLong(group -> LongStream.of(HistoryCodec.ids(group.history())))
        .toArray();
  }
}
