package io.leafcast.monitor.internal.dashboard;

import io.leafcast.model.internal.history.Spans;
import io.leafcast.monitor.internal.context.JoinRules;
import io.leafcast.monitor.internal.pooled.PooledHistory;
import io.leafcast.monitor.internal.pooled.Resolution;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The event times that a view covers, up to now, and the periods that it cuts them into. */
record TimeRange(long length, Resolution resolution) {
  private static final List<Long> OFFERED =
      Stream.of("10m", "1h", "1d", "7d", "30d", "90d", "365d").map(Spans::parse).toList();

  /**
   * Reads a request's {@code range} and {@code by}. Without a range it takes the shortest that
   * shows the newest events, and the labels of those whose wait has ended.
   *
   * @throws IllegalArgumentException with what to tell the user
   */
  static TimeRange of(Map<String, String> query, PooledHistory history, JoinRules rules, long now) {
    long wait = rules.labelWait().toMillis();
    long window = rules.window().toMillis();
    long wanted =
        history.newest() == 0
            ? 0
            : Math.min(
                now - history.oldest(),
                Math.max(
                    Spans.HOUR, now - history.newest() + Math.max(wait + wait / 2, 3 * window)));
    String range = query.get("range");
    long length =
        range != null
            ? Spans.parse(range)
            : OFFERED.stream()
                .filter(each -> each >= wanted)
                .findFirst()
                .orElse(OFFERED.get(OFFERED.size() - 1));
    String by = query.get("by");
    Resolution resolution =
        Stream.of(Resolution.values())
            .filter(each -> length <= each.horizon)
            .filter(
                each ->
                    by == null
                        ? each != Resolution.DAY || length <= 120 * Spans.DAY
                        : each.name().equalsIgnoreCase(by))
            .findFirst()
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        "pooled by window for up to 1h, by hour for up to 8d, or by day or week for"
                            + " up to 400d"));
    return new TimeRange(length, resolution);
  }
}
