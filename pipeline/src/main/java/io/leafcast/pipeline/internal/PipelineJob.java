package io.leafcast.pipeline.internal;

import io.leafcast.enrich.internal.run.EnrichEngine;
import io.leafcast.enrich.internal.run.EnrichJob;
import io.leafcast.enrich.internal.run.EnrichRunner;
import io.leafcast.kafka.internal.offsets.ApplicationIds;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.learner.internal.Learner;
import io.leafcast.learner.internal.ftrl.OnlineTrainer;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import io.leafcast.monitor.internal.Monitor;
import io.leafcast.monitor.internal.context.MonitorJob;
import io.leafcast.scorer.internal.config.ScoreJob;
import io.leafcast.scorer.internal.config.ScorerConfig;
import io.leafcast.scorer.internal.run.ScoreEngine;
import io.leafcast.scorer.internal.run.ScorerRunner;
import io.leafcast.serve.internal.ServeRunner;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The settings of one run of the whole pipeline.
 *
 * @param flags the pipeline's settings that it was given
 * @param stateDirs gives the folder of each kind of stage, such as "scorers"
 * @param parallelism of the scorer and of enrich; null for the engine's own default
 * @param allowCold as in {@link EnrichJob}
 * @param timeout of a request for a score; null where none are taken
 */
public record PipelineJob(
    ScorerConfig scoring,
    SettingValues flags,
    MonitorJob.Windows windows,
    String engine,
    boolean learns,
    @Nullable Integer parallelism,
    boolean allowCold,
    Function<String, Path> stateDirs,
    @Nullable Duration timeout) {
  Deployment deployment() {
    return scoring.deployment();
  }

  ScorerRunner scorer() {
    var job =
        new ScoreJob(
            scoring.with(flags.ofEvents()),
            ApplicationIds.ofScorer(name()),
            null,
            null,
            parallelism);
    return new ScorerRunner(job, ScoreEngine.named(engine), stateDirs.apply("scorers"));
  }

  EnrichRunner enricher() {
    var job =
        new EnrichJob(
            deployment(),
            ApplicationIds.ofEnricher(name()),
            flags.ofEvents(),
            List.of(),
            null,
            null,
            parallelism,
            allowCold);
    return new EnrichRunner(job, EnrichEngine.named(engine), stateDirs.apply("enrichers"));
  }

  @Nullable ServeRunner server() {
    return timeout == null ? null : new ServeRunner(scoring.with(flags.ofEvents()), timeout);
  }

  Monitor monitor() {
    return new Monitor(
        MonitorJob.of(deployment(), flags, windows, scoring.format()), stateDirs.apply("monitors"));
  }

  Learner learner() {
    var job = new Learner.Job(deployment(), OnlineTrainer.Settings.DEFAULTS, null, null, false);
    return new Learner(job, stateDirs.apply("learners"));
  }

  private String name() {
    return deployment().topics().name();
  }
}
