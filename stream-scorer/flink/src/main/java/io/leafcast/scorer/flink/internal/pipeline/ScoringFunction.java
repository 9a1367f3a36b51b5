package io.leafcast.scorer.flink.internal.pipeline;

import static java.util.Objects.requireNonNull;

import io.leafcast.kafka.internal.topics.TopicLimits;
import io.leafcast.modeltopic.internal.follow.ModelFollower;
import io.leafcast.scorer.internal.config.ScorerConfig;
import io.leafcast.scorer.internal.event.EventScorer;
import io.leafcast.scorer.internal.event.ScorerCounts;
import io.leafcast.scorer.internal.event.ScorerSession;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.jspecify.annotations.Nullable;

/** An operator with a scorer, which is ready before the first element and reports its metrics. */
public abstract class ScoringFunction<E, V> extends ProcessFunction<E, V> {
  private static final long serialVersionUID = 1;

  /** Lets the subtasks on an embedded cluster add to the counts of the run that started them. */
  public static final Map<String, ScorerCounts> COUNTS_BY_RUN = new ConcurrentHashMap<>();

  private final ScorerConfig config;
  private final TopicLimits limits;
  private final String runKey;
  private transient volatile @Nullable ScorerSession session;
  private transient @Nullable EventScorer scorer;

  protected ScoringFunction(ScorerConfig config, TopicLimits limits, String runKey) {
    this.config = config;
    this.limits = limits;
    this.runKey = runKey;
  }

  @Override
  public void open(OpenContext context) throws InterruptedException {
    var metrics =
        new ScorerMetrics(
            getRuntimeContext().getMetricGroup(),
            COUNTS_BY_RUN.getOrDefault(runKey, new ScorerCounts()));
    var opened = new ScorerSession(config, limits, metrics);
    session = opened;
    metrics.watch(opened.follower());
    opened.awaitReady();
    scorer = opened.newScorer();
  }

  @Override
  public void close() {
    Optional.ofNullable(session).ifPresent(ScorerSession::close);
  }

  /** Whether a run in this JVM has started the job, and reports on it. */
  protected final boolean isEmbedded() {
    return COUNTS_BY_RUN.containsKey(runKey);
  }

  protected final Optional<ModelFollower.Status> models() {
    return Optional.ofNullable(session).map(opened -> opened.follower().status());
  }

  protected final EventScorer scorer() {
    return requireNonNull(scorer);
  }
}
