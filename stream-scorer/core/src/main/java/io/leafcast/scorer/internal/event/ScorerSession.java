package io.leafcast.scorer.internal.event;

import static java.util.Objects.requireNonNull;

import io.leafcast.kafka.internal.records.WireFormat;
import io.leafcast.kafka.internal.topics.TopicLimits;
import io.leafcast.modeltopic.internal.follow.ModelFollower;
import io.leafcast.modeltopic.internal.settings.SettingsSchedule;
import io.leafcast.registry.internal.RegistrySettings;
import io.leafcast.registry.internal.SchemaRegistry;
import io.leafcast.schemas.internal.avro.AvroScoreWriter;
import io.leafcast.schemas.internal.json.JsonScoreWriter;
import io.leafcast.schemas.internal.score.ScoreWriter;
import io.leafcast.schemas.internal.wire.EventDecoder;
import io.leafcast.scorer.internal.config.ScorerConfig;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** What scorers share while they run: the model follower, the registry client and the counts. */
public final class ScorerSession implements AutoCloseable {
  private final ScorerConfig config;
  private final TopicLimits limits;
  private final OutcomeListener counts;
  private final @Nullable SchemaRegistry registry;
  private final ModelFollower follower;
  private final AtomicBoolean closed = new AtomicBoolean();
  private volatile byte[] avroPrefix = {};
  private volatile @Nullable SettingsSchedule fallback;

  public ScorerSession(ScorerConfig config, TopicLimits limits, OutcomeListener counts) {
    this.config = config;
    this.limits = limits;
    this.counts = counts;
    RegistrySettings settings = config.wire().registrySettings(config.cluster().settings());
    registry = settings == null ? null : SchemaRegistry.retryingForever(settings);
    follower =
        ModelFollower.acquire(config.cluster(), config.topics().models(), config.versionOverride());
  }

  /** Registers the score's schema and waits for the first release. Call it before scoring. */
  public void awaitReady() throws InterruptedException {
    if (config.wire().format() == WireFormat.Format.AVRO) {
      avroPrefix =
          registry == null
              ? AvroScoreWriter.singleObjectPrefix()
              : registry.register(config.wire().topic(), AvroScoreWriter.schema()).prefix();
    }
    follower.awaitFirstRelease();
    SettingsSchedule stored = follower.awaitFresh().settings();
    if (limits.equals(TopicLimits.UNKNOWN)) {
      // A command has checked its flags once, and goes on through a later change of the settings.
      stored.latest().requireAgreement(config.flags());
    }
    fallback = Objects.requireNonNullElse(config.fallback(), stored.fallback(config.flags()));
  }

  public EventScorer newScorer() {
    ScoreWriter writer =
        config.wire().format() == WireFormat.Format.AVRO
            ? new AvroScoreWriter(avroPrefix)
            : new JsonScoreWriter();
    return new EventScorer(
        new FollowedModels(follower),
        new EventDecoder(registry),
        writer,
        config.with(requireNonNull(fallback)),
        limits,
        counts);
  }

  public ModelFollower follower() {
    return follower;
  }

  /** Also ends the scorers' waits, with an exception. */
  @Override
  public void close() {
    if (!closed.getAndSet(true)) {
      if (registry != null) {
        registry.close();
      }
      follower.close();
    }
  }
}
