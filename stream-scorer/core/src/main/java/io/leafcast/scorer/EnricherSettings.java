package io.leafcast.scorer;

import io.leafcast.enrich.internal.run.EnrichJob;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.kafka.internal.topics.Topic;
import io.leafcast.model.Model;
import io.leafcast.model.internal.messages.JavaTerms;
import io.leafcast.modeltopic.internal.settings.PipelineSetting;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import java.util.List;
import java.util.Map;

/**
 * Which history features are computed inside your own application. Each method returns a changed
 * copy.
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
                    Deployment.of(new Cluster(kafka), name),
                    "",
                    SettingValues.NONE,
                    EnrichJob.historiesOf(models))));
  }

  /** Says that the events come from this topic in place of {@code name.events}. */
  public EnricherSettings withEventsTopic(String topic) {
    return with(JavaTerms.call(() -> job.deployment().with(Topic.EVENTS, topic)), job.flags());
  }

  /** Reads Avro and Protobuf events through this registry. */
  public EnricherSettings withSchemaRegistry(String url) {
    return with(job.deployment().withRegistry(url), job.flags());
  }

  /** Reads each event below this dotted path, as {@link ScorerSettings#withEventRoot} does. */
  public EnricherSettings withEventRoot(String path) {
    return with(
        job.deployment(), JavaTerms.call(() -> job.flags().with(PipelineSetting.EVENT_ROOT, path)));
  }

  /**
   * Takes each event's id from this field, where the pipeline has not stored one. Labels and
   * repeats are known by it.
   */
  public EnricherSettings withIdField(String field) {
    return with(
        job.deployment(), JavaTerms.call(() -> job.flags().with(PipelineSetting.ID_FIELD, field)));
  }

  /**
   * For Leafcast's own modules.
   *
   * @hidden
   */
  public EnrichJob job() {
    return job;
  }

  private EnricherSettings with(Deployment deployment, SettingValues flags) {
    return JavaTerms.call(
        () -> new EnricherSettings(new EnrichJob(deployment, "", flags, job.histories())));
  }
}
