package io.leafcast.scorer.internal;

import io.leafcast.modeltopic.internal.ModelFollower;
import io.leafcast.schemas.internal.AvroScoreWriter;
import io.leafcast.schemas.internal.EventDecoder;
import io.leafcast.schemas.internal.JsonScoreWriter;
import io.leafcast.schemas.internal.ScoreWriter;
import io.leafcast.schemas.internal.registry.RegistrySettings;
import io.leafcast.schemas.internal.registry.SchemaRegistry;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** What scorers share while they run: the model follower, the registry client and the counts. */
public final class Session implements AutoCloseable {
  private final Scoring scoring;
  private final TopicLimits limits;
  private final Tally counts;
  private final @Nullable SchemaRegistry registry;
  private final ModelFollower follower;
  private final AtomicBoolean closed = new AtomicBoolean();
  private volatile byte[] avroPrefix = {};

  public Session(Scoring scoring, TopicLimits limits, Tally counts) {
    this.scoring = scoring;
    this.limits = limits;
    this.counts = counts;
    RegistrySettings settings = scoring.wire().registrySettings(scoring.kafka());
    registry = settings == null ? null : SchemaRegistry.patient(settings);
    follower = ModelFollower.acquire(scoring.cluster(), scoring.modelsTopic(), scoring.choice());
  }

  /** Registers the score's schema and waits for the first release. Call it before scoring. */
  public void awaitReady() throws InterruptedException {
    if (scoring.wire().format() == Wire.Format.AVRO) {
      avroPrefix =
          registry == null
              ? AvroScoreWriter.singleObjectPrefix()
              : registry.register(scoring.wire().topic(), AvroScoreWriter.schema()).prefix();
    }
    follower.awaitFirstRelease();
  }

  public EventScorer newScorer() {
    ScoreWriter writer =
        scoring.wire().format() == Wire.Format.AVRO
            ? new AvroScoreWriter(avroPrefix)
            : new JsonScoreWriter();
    return new EventScorer(
        follower::choose, new EventDecoder(registry), writer, scoring.content(), limits, counts);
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
