package io.leafcast.enrich.internal.routing;

import io.leafcast.enrich.internal.plan.FeatureGroup;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.plan.Progress;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.schemas.internal.envelope.EventLayout;
import io.leafcast.schemas.internal.event.MapEvent;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Takes made-up events through operators of its own, in memory, so that the first real event finds
 * their code loaded and compiled.
 */
public final class WarmUp {
  private static final int EVENTS = 300;
  private static final int KEYS = 7;
  private static final long START = Instant.parse("2026-01-01T00:00:00Z").toEpochMilli();

  private WarmUp() {}

  /** The plan must have no shuffle. */
  public static void run(HistoryPlan real) {
    HistoryPlan.Origin origin = new HistoryPlan.Origin(0, "", "", "", List.of(0L));
    var plan =
        new HistoryPlan(
            0,
            origin,
            0,
            real.groups().stream()
                .map(group -> new FeatureGroup(group.id(), group.history(), false, List.of()))
                .toList());
    OperatorContext context =
        OperatorContext.of(epoch -> plan, partition -> 0, new EnrichCounts(), null);
    var assembler =
        new Assembler(
            context,
            0,
            new MapStore(),
            new Assembler.Output() {
              @Override
              public void event(int partition, byte[] payload, byte[] history) {}

              @Override
              public void progress(Progress progress) {}
            });
    var router = new Router(context, 0, new MapStore(), assembler::add);
    var reading =
        new SourceRecord.Reading(
            new EventLayout("leafcast-id", false, null), null, true, column -> false);
    for (long offset = 0; offset < EVENTS; offset++) {
      var fields = new HashMap<String, Object>(Map.of("leafcast-id", offset));
      long time = START + offset * Spans.HOUR;
      for (FeatureGroup group : plan.groups()) {
        for (String input : group.history().fields()) {
          fields.put(input, input.equals(group.history().time()) ? time : offset % KEYS);
        }
      }
      router.accept(
          List.of(
              new SourceRecord(
                  offset, time, () -> new MapEvent(fields), new byte[0], reading, key -> true)));
      assembler.release();
    }
  }
}
