package io.leafcast.monitor.internal.dashboard;

import io.leafcast.model.internal.history.Spans;
import io.leafcast.monitor.internal.context.JoinRules;
import io.leafcast.monitor.internal.pooled.PooledHistory;
import io.leafcast.monitor.internal.pooled.Resolution;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The event times that a view covers, and the periods that it cuts them into. */
record TimeRange(long from, long to, Resolution resolution) {
  private static final List<Long> OFFERED =
      Stream.of("10m", "1h", "1d", "7d", "30d", "90d", "365d").map(Spans::parse).toList();

  /**
   * Reads a request's {@code range}, {@code from}, {@code to} and {@code by}. Without a start or a
   * range it takes the shortest that shows the newest events, and the labels of those whose wait
   * has ended.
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
    long usual =
        range != null
            ? Spans.parse(range)
            : OFFERED.stream()
                .filter(each -> each >= wanted)
                .findFirst()
                .orElse(OFFERED.get(OFFERED.size() - 1));
    long to = Math.min(now, time(query.get("to"), now));
    long from = time(query.get("from"), to - usual);
    if (from >= to) {
      throw new IllegalArgumentException("a start that is before its end and in the past");
    }
    long length = to - from;
    String by = query.get("by");
    Resolution resolution =
        Stream.of(Resolution.values())
            .filter(each -> from >= now - each.horizon)
            .filter(
                each ->
                    by == null
                        ? each != Resolution.DAY || length <= 120 * Spans.DAY
                        : each.name().equalsIgnoreCase(by))
            .findFirst()
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        "pooled by window within the last 1h, by hour within 8d, or by day or week"
                            + " within 400d"));
    return new TimeRange(from, to, resolution);
  }

  private static long time(@Nullable String text, long usual) {
    if (text == null) {
      return usual;
    }
    try {
      return Instant.parse(text).toEpochMilli();
    } catch (DateTimeException | ArithmeticException unreadable) {
      throw new IllegalArgumentException("a time such as 2026-03-01T12:00:00Z", unreadable);
    }
  }
}
