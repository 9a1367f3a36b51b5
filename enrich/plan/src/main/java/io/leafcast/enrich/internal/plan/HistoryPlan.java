package io.leafcast.enrich.internal.plan;

import io.leafcast.model.internal.file.HistoryCodec;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import java.io.Serializable;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * All that the instances of one enricher must agree on. Its sources are numbered: first the
 * partitions of the events, and then those of the examples.
 *
 * @param epoch rises with each change of the plan
 * @param labelPartitions the partitions of the examples; 0 until a group needs labels
 * @param filling the ids of the groups that are reading old events, for which no event waits
 * @param wasShuffled whether this or an earlier plan had a shuffled group, whose events may still
 *     be on their way
 */
public record HistoryPlan(
    long epoch,
    Origin origin,
    int labelPartitions,
    boolean wasShuffled,
    List<FeatureGroup> groups,
    Set<Long> filling)
    implements Serializable {
  private static final List<FeatureGroup.Mode> MODES = List.of(FeatureGroup.Mode.values());

  /**
   * What stays the same from plan to plan.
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
      implements Serializable {}

  public HistoryPlan {
    groups = List.copyOf(groups);
    filling = Set.copyOf(filling);
  }

  public HistoryPlan(
      long epoch,
      Origin origin,
      int labelPartitions,
      boolean wasShuffled,
      List<FeatureGroup> groups) {
    this(epoch, origin, labelPartitions, wasShuffled, groups, Set.of());
  }

  public HistoryPlan withFilling(Collection<Long> ids) {
    return new HistoryPlan(epoch, origin, labelPartitions, wasShuffled, groups, Set.copyOf(ids));
  }

  /** The groups whose values the enriched events get. */
  public List<FeatureGroup> served() {
    return groups.stream().filter(group -> !filling.contains(group.id())).toList();
  }

  /** Whether the same operators, on the same sources, can run under the other plan. */
  public boolean hasShapeOf(HistoryPlan other) {
    return origin.equals(other.origin)
        && labelPartitions == other.labelPartitions
        && wasShuffled == other.wasShuffled;
  }

  public static HistoryPlan read(AvroInput in) {
    return new HistoryPlan(
        in.readLong(),
        new Origin(
            in.readLong(),
            in.readString(),
            in.readString(),
            in.readString(),
            in.readList(AvroInput::readLong)),
        in.readInt(),
        in.readBoolean(),
        in.readList(
            each ->
                new FeatureGroup(
                    each.readLong(),
                    HistoryCodec.read(each),
                    MODES.get(each.readChoice(MODES.size())),
                    each.readList(AvroInput::readLong))));
  }

  /** Writes all but {@link #filling}, which the status topic puts before it. */
  public void write(AvroOutput out) {
    out.writeLong(epoch)
        .writeLong(origin.id())
        .writeString(origin.applicationId())
        .writeString(origin.eventsTopic())
        .writeString(origin.eventsTopicId())
        .writeList(origin.firstOffsets(), out::writeLong)
        .writeLong(labelPartitions)
        .writeBoolean(wasShuffled)
        .writeList(
            groups,
            group -> {
              HistoryCodec.write(group.history(), out.writeLong(group.id()));
              out.writeLong(MODES.indexOf(group.mode())).writeList(group.start(), out::writeLong);
            });
  }

  /** The partitions of the events. There are as many shards of keys. */
  public int partitions() {
    return origin.firstOffsets().size();
  }

  public int sources() {
    return partitions() + labelPartitions;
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

  /** The shortest delay that a group gives its labels, if any needs them. */
  public OptionalLong shortestDelay() {
    return groups.stream()
        .map(group -> group.history().labels())
        .filter(Objects::nonNull)
        .mapToLong(HistoryDefinition.Labels::delay)
        .min();
  }

  private static long[] idsOf(List<FeatureGroup> groups) {
    return groups.stream()
        .flatMapToLong(group -> LongStream.of(HistoryCodec.ids(group.history())))
        .toArray();
  }
}
