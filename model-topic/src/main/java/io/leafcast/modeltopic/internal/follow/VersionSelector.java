package io.leafcast.modeltopic.internal.follow;

import io.leafcast.model.Model;
import io.leafcast.modeltopic.internal.entries.ReleaseSchedule;
import io.leafcast.modeltopic.internal.entries.ReleaseSchedule.Span;
import io.leafcast.schemas.internal.score.Flag;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Selects the live version, the canary and the shadow that a schedule names for a time. It never
 * waits: it returns null while a version that it needs is not in memory.
 */
final class VersionSelector {
  private final TopicPoller poller;

  VersionSelector(TopicPoller poller) {
    this.poller = poller;
  }

  @Nullable ModelSelection serve(ReleaseSchedule schedule, long time, int flags, long nanos) {
    List<Span> spans = schedule.spans();
    int index = schedule.indexAt(time);
    Span span = spans.get(index);
    TopicPoller.Late late = poller.late;
    int all = flags | (span.revoked() ? Flag.REVOKED.bit() : 0);
    if (late != null && late.release() == span.release() && time <= late.answeredUpTo()) {
      all |= Flag.LATE_RELEASE.bit();
    }
    ModelSelection live = liveOrFallback(schedule, index, all, nanos);
    return live == null || (span.canary() == 0 && span.shadow() == 0)
        ? live
        : withCanaryAndShadow(schedule, span, live, nanos);
  }

  /**
   * Selects the span's version. If that cannot be loaded, it falls back to the nearest earlier
   * version that can, or else to a later one.
   */
  private @Nullable ModelSelection liveOrFallback(
      ReleaseSchedule schedule, int index, int flags, long nanos) {
    List<Span> spans = schedule.spans();
    Span span = spans.get(index);
    if (schedule.isPruned(span.version()) || !poller.versions.isUnloadable(span.version())) {
      return loaded(schedule, span.release(), span.version(), flags, nanos);
    }
    for (int step = 1; step < spans.size(); step++) {
      int version = spans.get(step <= index ? index - step : step).version();
      if (!schedule.isPruned(version) && !poller.versions.isUnloadable(version)) {
        return loaded(schedule, span.release(), version, flags | Flag.FALLBACK.bit(), nanos);
      }
    }
    return null;
  }

  /**
   * Adds the span's canary and shadow. If the canary cannot be loaded, the live version takes its
   * share. A shadow that cannot be loaded is left out.
   */
  private @Nullable ModelSelection withCanaryAndShadow(
      ReleaseSchedule schedule, Span span, ModelSelection live, long nanos) {
    ModelSelection canary = null;
    if (span.canary() != 0) {
      int flags =
          (live.flags() & ~(Flag.REVOKED.bit() | Flag.FALLBACK.bit()))
              | (span.canaryRevoked() ? Flag.REVOKED : Flag.CANARY).bit();
      canary =
          poller.versions.isUnloadable(span.canary())
              ? new ModelSelection(
                  live.release(), live.version(), live.model(), live.flags() | Flag.FALLBACK.bit())
              : loaded(schedule, span.release(), span.canary(), flags, nanos);
    }
    boolean hasShadow = span.shadow() != 0 && !poller.versions.isUnloadable(span.shadow());
    ModelSelection shadow =
        hasShadow ? loaded(schedule, span.release(), span.shadow(), 0, nanos) : null;
    if ((span.canary() != 0 && canary == null) || (hasShadow && shadow == null)) {
      return null;
    }
    return new ModelSelection(
        live.release(),
        live.version(),
        live.model(),
        live.flags(),
        canary,
        span.canaryPercent(),
        shadow);
  }

  @Nullable ModelSelection loaded(
      ReleaseSchedule schedule, int release, int version, int flags, long nanos) {
    if (schedule.isPruned(version)) {
      return new ModelSelection(release, version, null, flags);
    }
    Model model = poller.versions.get(schedule.stored(version), nanos);
    return model == null ? null : new ModelSelection(release, version, model, flags);
  }
}
