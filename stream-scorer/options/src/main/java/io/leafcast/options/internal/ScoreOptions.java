package io.leafcast.options.internal;

import io.leafcast.kafka.internal.offsets.ApplicationIds;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.scorer.internal.config.ScoreJob;
import io.leafcast.scorer.internal.config.ScorerConfig;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that describe a {@link ScoreJob}, on any engine. */
public final class ScoreOptions {
  @Option(
      names = "--enriched",
      defaultValue = "${env:LEAFCAST_ENRICHED:-false}",
      description =
          "Score NAME.enriched even before a version needs history, as a job on a Flink cluster"
              + " must.")
  boolean enriched;

  @Option(
      names = "--application-id",
      paramLabel = "ID",
      defaultValue = "${env:LEAFCAST_APPLICATION_ID}",
      description = "The name that offsets are committed under. Default: leafcast-NAME.")
  @Nullable String applicationId;

  @Option(
      names = "--from",
      paramLabel = "TIME",
      description = "Where a new application id starts. Default: the earliest event.")
  @Nullable Instant from;

  @Option(
      names = "--until",
      paramLabel = "TIME",
      description = "End once every event before this time is scored, such as now or +10m.")
  @Nullable Instant until;

  @Option(
      names = "--use",
      paramLabel = "latest|N",
      description = "Score every event with this version, whatever the swap rule says.")
  @Nullable String use;

  @Option(
      names = "--parallelism",
      paramLabel = "N",
      defaultValue = "${env:LEAFCAST_PARALLELISM}",
      description =
          "Scoring threads, or Flink subtasks. Default: one for each partition, up to the cores; or"
              + " the Flink cluster's own.")
  @Nullable Integer parallelism;

  @Mixin EventOptions events;
  @Mixin ContentOptions content;
  @Mixin FormatOptions format;
  @Mixin KafkaOptions kafka;

  public ScoreJob job() {
    String id = applicationId == null ? ApplicationIds.ofScorer(kafka.name) : applicationId;
    var config =
        new ScorerConfig(
            new Deployment(
                kafka.cluster(), kafka.schemaRegistry(), kafka.topics().scoringEnriched(enriched)),
            events.values(),
            null,
            content.content(),
            format.format(kafka),
            use);
    return new ScoreJob(config, id, from, until, parallelism);
  }
}
