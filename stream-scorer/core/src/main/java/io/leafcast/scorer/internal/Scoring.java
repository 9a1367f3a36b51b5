package io.leafcast.scorer.internal;

import io.leafcast.modeltopic.internal.Cluster;
import io.leafcast.modeltopic.internal.Use;
import java.io.Serializable;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * All that scoring an event depends on, in a form that Flink can ship to its workers.
 *
 * @param use "latest" or a version's number, or null for the swap rule
 */
public record Scoring(
    Map<String, String> kafka,
    String modelsTopic,
    @Nullable String use,
    ScoreContent content,
    Wire wire)
    implements Serializable {
  public Scoring {
    kafka = Map.copyOf(kafka);
    // Both refuse what is wrong with them here, before anything is started.
    parse(use);
    wire.registrySettings(kafka);
  }

  public Cluster cluster() {
    return new Cluster(kafka);
  }

  public Scoring with(Wire other) {
    return new Scoring(kafka, modelsTopic, use, content, other);
  }

  /** For streams of decoded records, which need no registry. */
  public Scoring forRecords() {
    return with(new Wire(null, Wire.Format.AVRO, wire.topic()));
  }

  Use choice() {
    return parse(use);
  }

  /** Leaves out the Kafka settings, which may hold secrets. */
  @Override
  public String toString() {
    return content + " from " + modelsTopic;
  }

  private static Use parse(@Nullable String use) {
    return use == null ? Use.RULE : Use.parse(use);
  }
}
