package io.leafcast.enrich.flink.internal;

import static java.util.Objects.requireNonNull;

import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.routing.EnrichCounts;
import io.leafcast.enrich.internal.routing.OperatorContext;
import io.leafcast.enrich.internal.run.EnrichJob;
import io.leafcast.enrich.internal.run.EnrichSession;
import io.leafcast.kafka.internal.topics.TopicLimits;
import java.io.Serializable;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.apache.flink.metrics.MetricGroup;
import org.jspecify.annotations.Nullable;

/**
 * How an operator learns its plan and where it counts.
 *
 * @param attached the plan of an enricher in a user's job; null where the status topic has it
 * @param runKey names the counts of the run that started an embedded cluster
 */
record OperatorSetup(
    EnrichJob job, TopicLimits limits, @Nullable HistoryPlan attached, String runKey)
    implements Serializable {
  static final Map<String, EnrichCounts> COUNTS_BY_RUN = new ConcurrentHashMap<>();

  /** Returns the counts for an operator, which also become its metrics. */
  EnrichCounts counts(MetricGroup metrics) {
    EnrichCounts counts = COUNTS_BY_RUN.getOrDefault(runKey, new EnrichCounts());
    MetricGroup group = metrics.addGroup("leafcast").addGroup("history");
    Stream.of(EnrichCounts.Count.values())
        .forEach(
            count -> group.gauge(count.name().toLowerCase(Locale.ROOT), () -> counts.get(count)));
    return counts;
  }

  EnrichSession open(MetricGroup metrics, boolean settles) {
    return new EnrichSession(job, limits, counts(metrics), settles);
  }

  /** The context of an enricher in a user's job, which needs no session. */
  OperatorContext attachedContext(MetricGroup metrics) {
    return OperatorContext.of(
        epoch -> requireNonNull(attached), partition -> 0, counts(metrics), null);
  }
}
