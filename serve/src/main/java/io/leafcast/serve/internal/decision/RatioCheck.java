package io.leafcast.serve.internal.decision;

import static java.util.Objects.requireNonNull;

import io.leafcast.history.internal.windows.ObservationReader;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.history.Aggregation;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryFeature;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.Event;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Finds history values that were made for another event. A ratio is the event's own value over a
 * mean, so the three must agree.
 */
final class RatioCheck {
  /** Leaves room for values that a person has rounded. */
  private static final double TOLERANCE = 0.01;

  private RatioCheck() {}

  static boolean applies(HistoryDefinition history) {
    return history.features().stream().anyMatch(feature -> feature.function() == Aggregation.RATIO);
  }

  /** {@code fields} are an event's own and its history values, by name. */
  static Optional<String> contradiction(
      HistoryDefinition history, Event event, Map<String, @Nullable Object> fields) {
    for (HistoryFeature ratio : history.features()) {
      if (ratio.function() == Aggregation.RATIO
          && numberOf(requireNonNull(ratio.column()), history, event, fields) instanceof Number own
          && fields.get(ratio.name()) instanceof Number given
          && fields.get(meanOf(ratio).name()) instanceof Number mean
          && Math.abs(given.doubleValue() * mean.doubleValue() - own.doubleValue())
              > TOLERANCE * Math.abs(own.doubleValue())) {
        return Optional.of(
            String.format(
                Locale.ROOT,
                "%s is %s, but %s is that of %.2f",
                ratio.column(),
                fields.get(ratio.column()),
                UserText.quote(ratio.name()),
                given.doubleValue() * mean.doubleValue()));
      }
    }
    return Optional.empty();
  }

  /** A number that came as text is read as enrich reads it. */
  private static @Nullable Object numberOf(
      String column, HistoryDefinition history, Event event, Map<String, @Nullable Object> fields) {
    Object value = fields.get(column);
    if (!(value instanceof String)) {
      return value;
    }
    HistoryDefinition read = history.withLabelTime(null);
    try {
      return new ObservationReader(read).read(event).numbers()[read.inputs().indexOf(column)];
    } catch (BadEventException unreadable) {
      // A what-if brings its history, so it needs no readable time or key.
      return null;
    }
  }

  private static HistoryFeature meanOf(HistoryFeature ratio) {
    return new HistoryFeature(
        Aggregation.MEAN, ratio.column(), ratio.key(), ratio.window(), ratio.filter());
  }
}
