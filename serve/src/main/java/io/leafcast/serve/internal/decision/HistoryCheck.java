package io.leafcast.serve.internal.decision;

import io.leafcast.enrich.internal.plan.Enrichment;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.history.internal.windows.KeyLayout;
import io.leafcast.history.internal.windows.Observation;
import io.leafcast.history.internal.windows.ObservationReader;
import io.leafcast.kafka.internal.topics.HeaderNames;
import io.leafcast.model.internal.features.EventIds;
import io.leafcast.model.internal.file.HistoryCodec;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryValues;
import io.leafcast.schemas.internal.avro.AvroOutput;
import io.leafcast.schemas.internal.envelope.EventLayout;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.Event;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.jspecify.annotations.Nullable;

/** Reads an event as enrich will, before it is appended. It is a scratch buffer. */
final class HistoryCheck {
  private final HistoryPlan plan;
  private final List<HistoryDefinition> needed;
  private final EventLayout layout;
  private final List<Group> groups;
  private final List<Header> blank;

  /** {@code isNeeded} is false where only a shadow or a coming version reads the group. */
  private record Group(ObservationReader reader, KeyLayout firstKey, boolean isNeeded) {}

  HistoryCheck(HistoryPlan plan, List<HistoryDefinition> needed, EventLayout layout) {
    this.plan = plan;
    this.needed = needed;
    this.layout = layout;
    long[] ids =
        needed.stream()
            .flatMapToLong(history -> LongStream.of(HistoryCodec.ids(history)))
            .toArray();
    var missing =
        new Enrichment(
            "",
            0,
            0,
            Enrichment.bytesOf(ids),
            new HistoryValues(ids.length),
            Map.of(),
            "",
            false,
            new BitSet(0));
    blank = List.of(new RecordHeader(HeaderNames.HISTORY, missing.toBytes(new AvroOutput())));
    // A label's time that cannot be read never refuses an event.
    groups =
        plan.groups().stream()
            .map(
                group ->
                    new Group(
                        new ObservationReader(
                            group.history().withLabelTime(null), layout.idField()),
                        KeyLayout.of(group.history()).get(0),
                        LongStream.of(ids)
                            .anyMatch(
                                id ->
                                    LongStream.of(HistoryCodec.ids(group.history()))
                                        .anyMatch(own -> own == id))))
            .toList();
  }

  /** The headers of an enriched record whose values are all missing. */
  List<Header> blankHistory() {
    return blank;
  }

  boolean isFor(
      HistoryPlan otherPlan, List<HistoryDefinition> otherNeeded, EventLayout otherLayout) {
    return plan.epoch() == otherPlan.epoch()
        && needed.equals(otherNeeded)
        && layout.equals(otherLayout);
  }

  /**
   * Returns the value of the first history key that the event has, if any.
   *
   * @throws BadEventException if a version that may answer would get no history for it
   */
  @Nullable String keyOf(Event event, byte @Nullable [] recordKey) {
    String key = null;
    for (Group group : groups) {
      try {
        Observation seen = group.reader().read(event);
        EventIds.of(layout, recordKey, group.reader().row());
        key = key == null ? group.firstKey().key(seen) : key;
      } catch (BadEventException refused) {
        if (group.isNeeded()) {
          throw refused;
        }
      }
    }
    return key;
  }
}
