package io.leafcast.scorer;

import io.leafcast.internal.messages.JavaTerms;
import io.leafcast.kafka.internal.topics.FeedbackTopics;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.model.Model;
import io.leafcast.scorer.internal.enrich.EnrichJob;
import io.leafcast.scorer.internal.enrich.StageConfig;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Which history features a stage inside your own application computes. Each method returns a
 * changed copy.
 */
public final class EnricherSettings {
  private final EnrichJob job;

  private EnricherSettings(EnrichJob job) {
    this.job = job;
  }

  /**
   * Computes the union of the models' history features, and of those of the versions that are
   * released under the name. What it computes is noted in the topic {@code name.enriched-status},
   * so that such models can be published.
   *
   * @param kafka {@code bootstrap.servers}, and any settings for TLS, SASL and the registry
   */
  public static EnricherSettings of(String name, Map<String, String> kafka, List<Model> models) {
    return JavaTerms.call(
        () ->
            new EnricherSettings(
                new EnrichJob(
                    new StageConfig(
                        kafka,
                        null,
                        Topics.named(name),
                        FeedbackTopics.named(name).examples(),
                        "",
                        null),
                    EnrichJob.historiesOf(models),
                    null,
                    null,
                    null)));
  }

  /** Says that the events come from this topic in place of {@code name.events}. */
  public EnricherSettings withEventsTopic(String topic) {
    Topics old = job.config().topics();
    return with(
        JavaTerms.call(
            () -> new Topics(old.name(), old.models(), topic, old.scores(), old.deadLetters())),
        job.config().registry(),
        job.config().eventRoot());
  }

  /** Reads Avro and Protobuf events through this registry. */
  public EnricherSettings withSchemaRegistry(String url) {
    return with(job.config().topics(), url, job.config().eventRoot());
  }

  /** Reads each event below this dotted path, as {@link ScorerSettings#withEventRoot} does. */
  public EnricherSettings withEventRoot(String path) {
    return with(job.config().topics(), job.config().registry(), path);
  }

  /**
   * For Leafcast's own modules.
   *
   * @hidden
   */
  public EnrichJob job() {
    return job;
  }

  private EnricherSettings with(
      Topics topics, @Nullable String registry, @Nullable String eventRoot) {
    StageConfig old = job.config();
    return JavaTerms.call(
        () ->
            new EnricherSettings(
                new EnrichJob(
                    new StageConfig(old.kafka(), registry, topics, old.examples(), "", eventRoot),
                    job.histories(),
                    null,
                    null,
                    null)));
  }
}
