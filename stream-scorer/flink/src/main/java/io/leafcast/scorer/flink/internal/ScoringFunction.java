package io.leafcast.scorer.flink.internal;

import static java.util.Objects.requireNonNull;

import io.leafcast.scorer.internal.Counts;
import io.leafcast.scorer.internal.EventScorer;
import io.leafcast.scorer.internal.Scoring;
import io.leafcast.scorer.internal.Session;
import io.leafcast.scorer.internal.TopicLimits;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.jspecify.annotations.Nullable;

/** An operator with a scorer, which is ready before the first element and reports its metrics. */
public abstract class ScoringFunction<V> extends ProcessFunction<V, V> {
  private static final long serialVersionUID = 1;

  /** Lets the subtasks on an embedded cluster add to the counts of the run that started them. */
  static final Map<String, Counts> COUNTS_BY_RUN = new ConcurrentHashMap<>();

  private final Scoring scoring;
  private final TopicLimits limits;
  private final String run;
  private transient @Nullable Session session;
  private transient @Nullable EventScorer scorer;

  protected ScoringFunction(Scoring scoring, TopicLimits limits, String run) {
    this.scoring = scoring;
    this.limits = limits;
    this.run = run;
  }

  @Override
  public void open(OpenContext context) throws InterruptedException {
    var metrics =
        new ScorerMetrics(
            getRuntimeContext().getMetricGroup(), COUNTS_BY_RUN.getOrDefault(run, new Counts()));
    session = new Session(scoring, limits, metrics);
    metrics.watch(session.follower());
    session.awaitReady();
    scorer = session.newScorer();
  }

  @Override
  public void close() {
    if (session != null) {
      session.close();
    }
  }

  protected final EventScorer scorer() {
    return requireNonNull(scorer);
  }
}
