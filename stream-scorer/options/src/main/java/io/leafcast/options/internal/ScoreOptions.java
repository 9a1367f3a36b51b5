package io.leafcast.options.internal;

import io.leafcast.kafka.internal.offsets.ApplicationIds;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.schemas.internal.envelope.EventLayout;
import io.leafcast.scorer.internal.config.ScoreContent;
import io.leafcast.scorer.internal.config.ScoreContent.Part;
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
      description = "Score NAME.enriched, where leafcast enrich adds each event's history.")
  boolean enriched;

  @Option(
      names = "--event-root",
      paramLabel = "PATH",
      description =
          "Read each event below this path, such as payload.after. A lone dot is its top.")
  @Nullable String eventRoot;

  @Option(
      names = "--id-field",
      paramLabel = "NAME",
      description = "The field with the event's id. Default: topic-partition-offset.")
  @Nullable String idField;

  @Option(names = "--id-from-key", description = "Take the event's id from its key.")
  boolean idFromKey;

  @Option(names = "--with-features", description = "Copy the event's fields into its score.")
  boolean withFeatures;

  @Option(names = "--with-one-hot", description = "Add the leaves' one-hot positions.")
  boolean withOneHot;

  @Option(
      names = "--without-leaves",
      description =
          "Leave each score's list of leaves empty. The learner then needs --with-features.")
  boolean withoutLeaves;

  @Option(
      names = "--reasons",
      paramLabel = "K",
      description = "Add the K columns that moved the score most.")
  int reasons;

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
      description = "Scoring threads, or Flink subtasks. Default: 1, or the Flink cluster's own.")
  @Nullable Integer parallelism;

  @Mixin FormatOptions format;
  @Mixin KafkaOptions kafka;

  public ScoreJob job() {
    String id = applicationId == null ? ApplicationIds.ofScorer(kafka.name) : applicationId;
    var config =
        new ScorerConfig(
            new Deployment(
                kafka.cluster(), kafka.schemaRegistry(), kafka.topics().scoringEnriched(enriched)),
            new EventLayout(idField, idFromKey, eventRoot),
            ScoreContent.USUAL
                .with(Part.FEATURES, withFeatures)
                .with(Part.ONE_HOT, withOneHot)
                .with(Part.LEAVES, !withoutLeaves)
                .withReasons(reasons),
            format.format(kafka),
            use);
    return new ScoreJob(config, id, from, until, parallelism);
  }
}
