package io.leafcast.pipeline.internal;

import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.monitor.internal.health.Check;
import io.leafcast.serve.internal.ServeRunner;
import io.leafcast.service.internal.status.RecentRequests;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The latency and the errors of the server in this process. Servers write neither to a topic. */
final class ServeCheck {
  private static final String NAME = Check.NO_SERVER.name();
  private static final double SLOW_MILLIS = 100;
  private static final int ENOUGH_FOR_P99 = 100;
  private static final double MANY_FAILED = 0.01;
  private static final double MANY_REFUSED = 0.05;

  private ServeCheck() {}

  static Check of(@Nullable ServeRunner server) {
    return server == null
        ? Check.NO_SERVER
        : of(server.isReady(), server.problem(), server.recentRequests());
  }

  static Check of(boolean isReady, Optional<String> problem, RecentRequests.Summary recent) {
    long all = recent.answered() + recent.refused() + recent.failed();
    String figures = all == 0 ? "No request" : describe(recent, all);
    String text =
        figures + " (this process, last " + Spans.text(RecentRequests.SPAN.toMillis()) + ")";
    if (!isReady) {
      return new Check(
          NAME,
          all == 0 ? Check.State.WARNING : Check.State.BAD,
          "Not ready" + problem.map(why -> ": " + why).orElse("") + ". " + text);
    }
    if (recent.failed() > MANY_FAILED * all) {
      return new Check(NAME, Check.State.BAD, text);
    }
    if (all >= ENOUGH_FOR_P99 && recent.p99Millis() > SLOW_MILLIS) {
      return new Check(NAME, Check.State.WARNING, "Slow: " + text);
    }
    return new Check(
        NAME, recent.refused() > MANY_REFUSED * all ? Check.State.WARNING : Check.State.GOOD, text);
  }

  private static String describe(RecentRequests.Summary recent, long all) {
    String counts =
        "%s, %s failed, %s refused"
            .formatted(
                UserText.count(all, "request"),
                Check.number((double) recent.failed(), 0),
                Check.number((double) recent.refused(), 0));
    return Double.isNaN(recent.medianMillis())
        ? counts
        : "%s; median %s ms, p99 %s ms"
            .formatted(
                counts,
                Check.number(recent.medianMillis(), 1),
                Check.number(recent.p99Millis(), 1));
  }
}
