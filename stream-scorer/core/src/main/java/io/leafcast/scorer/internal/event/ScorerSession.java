package io.leafcast.scorer.internal.event;

import io.leafcast.kafka.internal.records.WireFormat;
import io.leafcast.kafka.internal.topics.TopicLimits;
import io.leafcast.model.internal.kernel.CompiledModel;
import io.leafcast.modeltopic.internal.follow.ModelFollower;
import io.leafcast.registry.internal.RegistrySettings;
import io.leafcast.registry.internal.SchemaRegistry;
import io.leafcast.schemas.internal.avro.AvroScoreWriter;
import io.leafcast.schemas.internal.json.JsonScoreWriter;
import io.leafcast.schemas.internal.score.ScoreWriter;
import io.leafcast.schemas.internal.wire.EventDecoder;
import io.leafcast.scorer.internal.config.ScorerConfig;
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
  }

  /**
   * Fails at once where the first event would: if the live version needs history that the events
   * lack.
   */
  public void requireHistoryOfLive() throws InterruptedException {
    int live = follower.status().liveVersion();
    CompiledModel model = limits.rawEvents() && live > 0 ? follower.version(live) : null;
    if (model != null && model.definition().features().history() != null) {
      throw EventHistory.notEnriched(live);
    }
  }

  public EventScorer newScorer() {
    ScoreWriter writer =
        config.wire().format() == WireFormat.Format.AVRO
            ? new AvroScoreWriter(avroPrefix)
            : new JsonScoreWriter();
    return new EventScorer(
        follower::choose, new EventDecoder(registry), writer, config, limits, counts);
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
