package io.leafcast.scorer.internal.config;

import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.records.WireFormat;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.modeltopic.internal.follow.VersionOverride;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import io.leafcast.modeltopic.internal.settings.SettingsSchedule;
import io.leafcast.registry.internal.RegistrySettings;
import java.io.Serializable;
import java.util.HashMap;
import org.jspecify.annotations.Nullable;

/**
 * All that scoring an event depends on, in a form that Flink can ship to its workers.
 *
 * @param flags where the user says that events and their ids are
 * @param fallback what holds where the stored settings are silent; null until that is worked out
 * @param format of the scores; null for Avro with a registry and else JSON
 * @param use "latest" or a version's number, or null for the swap rule
 */
public record ScorerConfig(
    Deployment deployment,
    SettingValues flags,
    @Nullable SettingsSchedule fallback,
    ScoreContent content,
    WireFormat.@Nullable Format format,
    @Nullable String use)
    implements Serializable {
  public ScorerConfig {
    // These calls validate the version override and the registry's settings before anything starts.
    parse(use);
    WireFormat.of(deployment.registry(), format, "")
        .registrySettings(deployment.cluster().settings());
  }

  /** The usual scores, by the swap rule. */
  public static ScorerConfig of(Deployment deployment) {
    return new ScorerConfig(deployment, SettingValues.NONE, null, ScoreContent.USUAL, null, null);
  }

  public Cluster cluster() {
    return deployment.cluster();
  }

  public Topics topics() {
    return deployment.topics();
  }

  public WireFormat wire() {
    return WireFormat.of(deployment.registry(), format, topics().scores());
  }

  public ScorerConfig with(Deployment other) {
    return new ScorerConfig(other, flags, fallback, content, format, use);
  }

  public ScorerConfig with(SettingValues other) {
    return new ScorerConfig(deployment, other, fallback, content, format, use);
  }

  public ScorerConfig with(SettingsSchedule other) {
    return new ScorerConfig(deployment, flags, other, content, format, use);
  }

  public ScorerConfig with(ScoreContent other) {
    return new ScorerConfig(deployment, flags, fallback, other, format, use);
  }

  /** For streams of decoded records, which need no registry. */
  public ScorerConfig forRecords() {
    var kafka = new HashMap<>(cluster().settings());
    kafka.remove(RegistrySettings.URL);
    var withoutRegistry = new Deployment(new Cluster(kafka), null, topics());
    return new ScorerConfig(withoutRegistry, flags, fallback, content, WireFormat.Format.AVRO, use);
  }

  public VersionOverride versionOverride() {
    return parse(use);
  }

  private static VersionOverride parse(@Nullable String use) {
    return use == null ? VersionOverride.RULE : VersionOverride.parse(use);
  }
}
