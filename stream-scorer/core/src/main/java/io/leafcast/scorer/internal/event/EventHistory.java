package io.leafcast.scorer.internal.event;

import io.leafcast.enrich.internal.plan.Enrichment;
import io.leafcast.kafka.internal.topics.HeaderNames;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.schemas.internal.event.FlatFields;
import org.jspecify.annotations.Nullable;

/** What the scorer takes from an enriched record's header. */
final class EventHistory {
  private EventHistory() {}

  static @Nullable Enrichment of(IncomingEvent incoming) {
    byte[] header = HeaderNames.last(incoming.headers(), HeaderNames.HISTORY);
    return header == null ? null : Enrichment.read(header);
  }

  /** The event under the place that it has in the events topic, which gives it its id. */
  static IncomingEvent original(IncomingEvent incoming, Enrichment history) {
    return new IncomingEvent(
        history.topic(),
        history.partition(),
        history.offset(),
        incoming.timestamp(),
        incoming.key(),
        incoming.value(),
        incoming.headers());
  }

  /**
   * Returns a score's features with the keys that its label will need, if an earlier release
   * enriched the event.
   */
  static @Nullable FlatFields withKeys(
      @Nullable FlatFields features, @Nullable Enrichment history) {
    if (history == null || history.keys().isEmpty()) {
      return features;
    }
    FlatFields all = features == null ? new FlatFields() : features;
    history.keys().forEach((column, value) -> all.put(Enrichment.KEY_PREFIX + column, value));
    return all;
  }

  /**
   * Whether the event was sent from a file in which its label is blank. To a history of labels that
   * means unknown.
   */
  static boolean hasBlankLabel(IncomingEvent incoming, EventBlock.Entry entry) {
    byte[] blank =
        entry.enrichment() == null ? null : HeaderNames.last(incoming.headers(), HeaderNames.BLANK);
    HistoryDefinition history =
        blank == null ? null : entry.answer().block().model.definition().historyFamily();
    HistoryDefinition.Labels labels = history == null ? null : history.labels();
    return blank != null && labels != null && HeaderNames.lists(blank, labels.column());
  }
}
