package io.leafcast.enrich.internal.routing;

import static java.util.Objects.requireNonNull;

import io.leafcast.history.internal.windows.Observation;
import io.leafcast.history.internal.windows.ObservationReader;
import io.leafcast.history.internal.windows.Outcome;
import io.leafcast.model.internal.features.EventIds;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.schemas.internal.envelope.EventLayout;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.Event;
import org.jspecify.annotations.Nullable;

/**
 * Reads what a group needs of an event, by the settings of the event's time. It is a scratch
 * buffer.
 */
final class ArrivalReader {
  private final HistoryDefinition history;
  private final String beforeOffset;
  private ObservationReader reader;
  private EventLayout layout = new EventLayout(null, false, null);
  private boolean idsMayRepeat;
  private @Nullable ObservationReader lenient;
  private boolean mayRepeat;
  private String id = "";

  /** {@code beforeOffset} is how the id begins that is an event's place in its topic. */
  ArrivalReader(HistoryDefinition history, String beforeOffset) {
    this.history = history;
    this.beforeOffset = beforeOffset;
    reader = new ObservationReader(history);
    lenient =
        history.labelTime() == null ? null : new ObservationReader(history.withLabelTime(null));
  }

  /** Throws {@link BadEventException} for an event that the scorer cannot read either. */
  Observation read(SourceRecord record, Event event) {
    SourceRecord.Reading reading = record.reading();
    if (!reading.layout().equals(layout)) {
      layout = reading.layout();
      reader = new ObservationReader(history, layout.idField());
      lenient =
          history.labelTime() == null
              ? null
              : new ObservationReader(history.withLabelTime(null), layout.idField());
      idsMayRepeat =
          layout.idFromKey() || ObservationReader.idField(history, layout.idField()) != null;
    }
    Observation seen;
    try {
      seen = reader.read(event);
      readId(record, reader.row());
    } catch (BadEventException refused) {
      if (lenient == null) {
        throw refused;
      }
      // An outcome never decides whether an event is scored, so a label whose time cannot be read
      // is unknown.

      seen = lenient.read(event).with(Outcome.UNKNOWN);
      readId(record, lenient.row());
    }
    HistoryDefinition.Labels labels = history.labels();
    if (labels != null && reading.isBlank().test(labels.column())) {
      return seen.with(Outcome.UNKNOWN);
    }
    return reading.assumesNegative() ? seen : seen.with(seen.outcome().assumingNothing());
  }

  /** The last event's id in its joined spelling. It is empty if no label or repeat can name it. */
  String id() {
    return id;
  }

  /** Whether another event can have that id. */
  boolean mayRepeat() {
    return mayRepeat;
  }

  /** A row that only warms the history up needs no id. */
  private void readId(SourceRecord record, FeatureRow row) {
    boolean isWarmUp = record.payload() == null;
    byte[] key = record.reading().key();
    boolean hasOwn = layout.idFromKey() ? key != null : row.id() != null;
    String own = isWarmUp && !hasOwn ? null : EventIds.of(layout, key, row);
    mayRepeat = own != null && idsMayRepeat;
    if (mayRepeat) {
      id = EventIds.joined(requireNonNull(own));
    } else {
      id =
          own != null || isWarmUp || history.labels() == null
              ? ""
              : EventIds.joined(beforeOffset + record.offset());
    }
  }
}
