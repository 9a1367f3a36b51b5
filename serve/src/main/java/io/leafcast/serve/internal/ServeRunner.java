package io.leafcast.serve.internal;

import io.leafcast.LeafcastException;
import io.leafcast.WrongCallException;
import io.leafcast.kafka.internal.clients.MeterReading;
import io.leafcast.kafka.internal.offsets.ApplicationIds;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.modeltopic.internal.follow.ModelFollower;
import io.leafcast.modeltopic.internal.follow.VersionOverride;
import io.leafcast.scorer.internal.config.ScorerConfig;
import io.leafcast.serve.internal.decision.ModelInputs;
import io.leafcast.serve.internal.decision.Refusal;
import io.leafcast.serve.internal.decision.ServeMeters;
import io.leafcast.serve.internal.decision.ServeSession;
import io.leafcast.serve.internal.routes.Routes;
import io.leafcast.service.internal.run.ProgressWatch;
import io.leafcast.service.internal.run.Runner;
import io.leafcast.service.internal.run.Work;
import io.leafcast.service.internal.status.Api;
import io.leafcast.service.internal.status.Listening;
import io.leafcast.service.internal.status.RecentRequests;
import io.leafcast.service.internal.status.ServiceMetrics;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps a session open behind the routes, from the first release until it is stopped. */
public final class ServeRunner extends Runner implements Routes.Server {
  private static final Logger LOG = LoggerFactory.getLogger(ServeRunner.class);
  private static final Duration BETWEEN_UPDATES = Duration.ofMillis(100);

  private static final String STARTING = "the server is starting, or cannot reach the broker";

  /** Enough calls for the JVM to compile what each runs through. */
  private static final int REHEARSALS = 600;

  private final ScorerConfig config;
  private final Duration timeout;
  private final ServeMeters meters = new ServeMeters();
  private final Routes routes;
  private volatile @Nullable ServeSession session;
  private volatile boolean isWarm;
  private boolean hasBeenReady;
  private Runnable firstReady = () -> {};
  private volatile String absence = STARTING;

  public ServeRunner(ScorerConfig config, Duration timeout) {
    super(
        new ProgressWatch(
            Work.SERVING,
            config.deployment(),
            ApplicationIds.ofScorer(config.topics().name()),
            Duration.ZERO),
        config.cluster(),
        false);
    this.config = config;
    this.timeout = timeout;
    routes = new Routes(config.topics().name(), this, meters);
  }

  /** Refuses to listen beyond loopback with no token. */
  public static void requireGuarded(Listening listening) {
    if (listening.isOpenToAll()) {
      throw new WrongCallException(
          "whoever reaches %s could write to the log; give a token in LEAFCAST_TOKEN or with --token-file, or leave out --host"
              .formatted(listening.host()));
    }
  }

  @Override
  public ServeSession session(boolean isLogging) {
    ServeSession open = session;
    if (open == null || (isLogging && !isWarm)) {
      throw new Refusal(Refusal.UNAVAILABLE, problem().orElse(absence));
    }
    return open;
  }

  @Override
  public boolean isReady() {
    ServeSession open = session;
    return super.isReady() && open != null && open.isReady();
  }

  /** Whether events need enriching, now or under a pending release. */
  public boolean needsHistory() {
    return Optional.ofNullable(session).filter(ServeSession::needsHistory).isPresent();
  }

  @Override
  public Api api() {
    return routes;
  }

  @Override
  public void register(ServiceMetrics metrics) {
    meters.register(metrics);
  }

  @Override
  public void sample(List<MeterReading> samples) {
    meters.sample(samples);
    samples.add(
        MeterReading.of(
            "serve_ready", "1 while a request would get its score.", isReady() ? 1 : 0));
  }

  /** Call it before the run. */
  public void whenFirstReady(Runnable listener) {
    firstReady = listener;
  }

  public RecentRequests.Summary recentRequests() {
    return meters.recent();
  }

  public String summary() {
    return meters.summary();
  }

  @Override
  protected long workDone() {
    return 0;
  }

  @Override
  protected Optional<Throwable> attempt() throws InterruptedException {
    TopicSetup.prepareModels(config.cluster(), config.topics());
    try (var models =
        ModelFollower.acquire(config.cluster(), config.topics().models(), VersionOverride.RULE)) {
      if (!awaitFirstRelease(models)) {
        return Optional.empty();
      }
      if (!isWarm) {
        models.settings().latest().requireAgreement(config.flags());
      }
      // Beside the other stages, it has the scorer's own flags.
      try (var opened = new ServeSession(config, timeout, !outlivesFailures(), models, meters)) {
        serve(opened);
      } finally {
        session = null;
      }
    }
    return Optional.empty();
  }

  private void serve(ServeSession opened) throws InterruptedException {
    opened.update();
    session = opened;
    warmUp(opened);

    do {
      opened.update();
      Optional<String> obstacle = opened.obstacle();
      if (obstacle.isPresent() && !hasBeenReady && !outlivesFailures()) {
        throw new LeafcastException(obstacle.get());
      }
      obstacle.ifPresentOrElse(this::report, this::markStarted);
      isWarm = true;
      if (!hasBeenReady && opened.isReady()) {
        hasBeenReady = true;
        firstReady.run();
      }
    } while (!awaitStop(BETWEEN_UPDATES));
  }

  private boolean awaitFirstRelease(ModelFollower models) throws InterruptedException {
    for (boolean said = false; models.lastKnown(System.currentTimeMillis()) == null; ) {
      models.requireFollowing();
      if (models.isEmpty() && !said) {
        said = true;
        absence = "no model is published yet; run: leafcast publish MODEL";
        if (!outlivesFailures()) {
          LOG.info(
              "Waiting for the first model in {}. Run: leafcast publish MODEL",
              config.topics().models());
        }
      }
      if (awaitStop(BETWEEN_UPDATES)) {
        return false;
      }
    }
    absence = STARTING;
    return true;
  }

  /**
   * Scores what-ifs, so that the first requests find classes loaded and compiled. Nothing is
   * logged.
   */
  private void warmUp(ServeSession opened) throws InterruptedException {
    try {
      ServeSession.Live live = opened.live();
      byte[] event =
          ModelInputs.example(
              Stream.concat(
                      ModelInputs.of(live.model(), live.layout()).stream(),
                      ModelInputs.ofHistory(live.model()).stream())
                  .toList(),
              live.layout());
      for (int call = 0; call < REHEARSALS && !isWarm && !isStopped(); call++) {
        routes.rehearse(event);
        opened.rehearse(event);
      }
    } catch (Refusal unsuited) {
      LOG.debug("The warm-up has ended early", unsuited);
    }
    meters.switchOn();
  }
}
