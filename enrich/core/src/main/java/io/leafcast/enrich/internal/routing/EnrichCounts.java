package io.leafcast.enrich.internal.routing;

import static java.util.Objects.requireNonNull;

import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What the enricher has seen. Any thread may use it. */
public final class EnrichCounts {
  /** Each is reported under its name in lower case. */
  public enum Count {
    ENRICHED("Events that were written with their history."),
    WARM_UP("Events that only fed the history."),
    REPEAT("Events whose id an earlier one had, and that fed no history."),
    COLD("Events with a window that is incomplete."),
    LABELS("Labels that were read for the history."),
    UNUSABLE_LABELS("Labels that could not be read, or could reach no event."),
    WITHOUT_KEY("Events that lacked a key, so that its features are missing."),
    WITHOUT_TIME("Events that lacked a usable time, so that their features are missing."),
    UNREADABLE("Events that could not be read, and that the scorer will make dead letters."),
    LATE("Events and labels that appeared after their turn, so that a replay may differ.");

    private final String help;

    Count(String help) {
      this.help = help;
    }

    public String help() {
      return help;
    }
  }

  private final Map<Count, LongAdder> counts = new EnumMap<>(Count.class);

  public EnrichCounts() {
    Stream.of(Count.values()).forEach(count -> counts.put(count, new LongAdder()));
  }

  public long get(Count count) {
    return requireNonNull(counts.get(count)).sum();
  }

  public String summary() {
    return String.format(Locale.ROOT, "%,d enriched", get(Count.ENRICHED))
        + Stream.of(Count.values())
            .skip(1)
            .filter(count -> get(count) > 0)
            .map(
                count ->
                    String.format(
                        Locale.ROOT,
                        ", %,d %s",
                        get(count),
                        count.name().toLowerCase(Locale.ROOT).replace('_', ' ')))
            .collect(Collectors.joining());
  }

  void add(Count count) {
    requireNonNull(counts.get(count)).increment();
  }
}
