package io.leafcast.scorer;

import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.kafka.internal.topics.Topic;
import io.leafcast.model.internal.messages.JavaTerms;
import io.leafcast.modeltopic.internal.settings.PipelineSetting;
import io.leafcast.scorer.internal.config.ScoreContent.Part;
import io.leafcast.scorer.internal.config.ScorerConfig;
import java.io.Serializable;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Where a scorer finds its models, and what its scores hold. The pipeline's stored settings say
 * where events and their ids are, and a method that contradicts them fails the scorer as it starts.
 * Each method returns a changed copy.
 */
public final class ScorerSettings implements Serializable {
  private static final long serialVersionUID = 1;

  private final ScorerConfig scoring;

  private ScorerSettings(ScorerConfig scoring) {
    this.scoring = scoring;
  }

  /**
   * Follows the topic {@code name.models}.
   *
   * @param kafka {@code bootstrap.servers}, and any settings for TLS, SASL and the registry
   */
  public static ScorerSettings of(String name, Map<String, String> kafka) {
    return JavaTerms.call(
        () -> new ScorerSettings(ScorerConfig.of(Deployment.of(new Cluster(kafka), name))));
  }

  /** Follows this topic in place of {@code name.models}. */
  public ScorerSettings withModelsTopic(String topic) {
    return changed(() -> scoring.with(scoring.deployment().with(Topic.MODELS, topic)));
  }

  /**
   * For streams of bytes: reads Avro and Protobuf events through this registry, and writes scores
   * in Confluent's wire format, registered for the topic that you will write them to.
   */
  public ScorerSettings withSchemaRegistry(String url, String scoresTopic) {
    return changed(
        () -> scoring.with(scoring.deployment().withRegistry(url).with(Topic.SCORES, scoresTopic)));
  }

  /**
   * Reads the model's columns, the id field and the copied features below this dotted path, such as
   * {@code payload.after}. The types of Kafka Connect and Debezium are then decoded, as are the
   * unions of Avro's JSON, and a delete becomes a dead letter. The path {@code .} is the event
   * itself.
   */
  public ScorerSettings withEventRoot(String path) {
    return changed(() -> scoring.with(scoring.flags().with(PipelineSetting.EVENT_ROOT, path)));
  }

  /** Takes each event's id from this field. */
  public ScorerSettings withIdField(String field) {
    return changed(() -> scoring.with(scoring.flags().with(PipelineSetting.ID_FIELD, field)));
  }

  /** Takes each event's id from its key. */
  public ScorerSettings withIdFromKey() {
    return changed(() -> scoring.with(scoring.flags().with(PipelineSetting.ID_FROM_KEY, "true")));
  }

  /** Copies all of the event's fields into its score. */
  public ScorerSettings withFeatures() {
    return changed(() -> scoring.with(scoring.content().with(Part.FEATURES, true)));
  }

  /** Adds the leaves' one-hot positions to each score. */
  public ScorerSettings withOneHot() {
    return changed(() -> scoring.with(scoring.content().with(Part.ONE_HOT, true)));
  }

  /**
   * Leaves each score's list of leaves empty, which makes it much smaller. The monitor then has no
   * drift of leaves, and the learner needs {@link #withFeatures}.
   */
  public ScorerSettings withoutLeaves() {
    return changed(() -> scoring.with(scoring.content().with(Part.LEAVES, false)));
  }

  /** Adds to each score the columns that moved it most, up to this many. */
  public ScorerSettings withReasons(int count) {
    return changed(() -> scoring.with(scoring.content().withReasons(count)));
  }

  /**
   * For Leafcast's own modules.
   *
   * @hidden
   */
  public ScorerConfig scoring() {
    return scoring;
  }

  private static ScorerSettings changed(Supplier<ScorerConfig> change) {
    return new ScorerSettings(JavaTerms.call(change));
  }
}
