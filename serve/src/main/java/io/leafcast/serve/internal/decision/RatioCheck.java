package io.leafcast.serve.internal.decision;

import io.leafcast.history.internal.windows.ObservationReader;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.history.Aggregation;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryFeature;
import io.leafcast.schemas.internal.event.Event;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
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

  /**
   * {@code fields} hold the event's history values, by name. Its own numbers are read as enrich
   * reads them.
   */
  static Optional<String> contradiction(
      HistoryDefinition history, Event event, Map<String, @Nullable Object> fields) {
    HistoryDefinition read = history.withLabelTime(null);
    double[] numbers = new ObservationReader(read).read(event).numbers();
    for (HistoryFeature ratio : history.features()) {
      double own =
          ratio.function() == Aggregation.RATIO
              ? numbers[read.inputs().indexOf(ratio.column())]
              : Double.NaN;
      if (!Double.isNaN(own)
          && fields.get(ratio.name()) instanceof Number given
          && fields.get(meanOf(ratio).name()) instanceof Number mean
          && Math.abs(given.doubleValue() * mean.doubleValue() - own) > TOLERANCE * Math.abs(own)) {
        return Optional.of(
            String.format(
                Locale.ROOT,
                "%s is %s, but %s is that of %.2f",
                ratio.column(),
                Objects.requireNonNullElse(fields.get(ratio.column()), own),
                UserText.quote(ratio.name()),
                given.doubleValue() * mean.doubleValue()));
      }
    }
    return Optional.empty();
  }

  private static HistoryFeature meanOf(HistoryFeature ratio) {
    return new HistoryFeature(
        Aggregation.MEAN, ratio.column(), ratio.key(), ratio.window(), ratio.filter());
  }
}
