package io.leafcast.pipeline.internal;

import io.leafcast.LeafcastException;
import io.leafcast.ProgressListener;
import io.leafcast.enrich.internal.run.EnrichRunner;
import io.leafcast.kafka.internal.clients.KafkaFailures;
import io.leafcast.kafka.internal.clients.MeterReading;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.learner.internal.Learner;
import io.leafcast.model.Model;
import io.leafcast.model.internal.file.ModelFile;
import io.leafcast.modeltopic.internal.checks.Overrides;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import io.leafcast.modeltopic.internal.listing.VersionListing;
import io.leafcast.modeltopic.internal.publish.Publisher;
import io.leafcast.modeltopic.internal.publish.ReleasedHistories;
import io.leafcast.modeltopic.internal.publish.Releases;
import io.leafcast.modeltopic.internal.publish.RolloutMode;
import io.leafcast.modeltopic.internal.publish.SettingsStore;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import io.leafcast.monitor.internal.Monitor;
import io.leafcast.monitor.internal.dashboard.Dashboard;
import io.leafcast.scorer.internal.event.ScorerCounts;
import io.leafcast.scorer.internal.run.ScorerRunner;
import io.leafcast.serve.internal.ServeRunner;
import io.leafcast.service.internal.run.Runner;
import io.leafcast.service.internal.status.Api;
import io.leafcast.service.internal.status.ServiceMetrics;
import io.leafcast.service.internal.status.Status;
import io.leafcast.service.internal.status.WebServer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs the stages side by side, each on a thread of its own. Enrich starts once a version needs it.
 * A fatal failure of enrich or of the scorer ends the run, while the other stages only report
 * theirs and try again.
 */
public final class PipelineRunner implements Status, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(PipelineRunner.class);
  private static final Duration BETWEEN_LOOKS = Duration.ofMillis(300);

  private final PipelineJob job;
  private final ScorerRunner scorer;
  private final EnrichRunner enricher;
  private final @Nullable ServeRunner server;
  private final Monitor monitor;
  private final @Nullable Learner learner;
  private final Dashboard dashboard;
  private final List<Thread> threads = new ArrayList<>();
  private final CountDownLatch ended = new CountDownLatch(1);
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
  private volatile boolean enriches;

  private interface Stage {
    void run() throws InterruptedException;
  }

  public PipelineRunner(PipelineJob job) {
    this.job = job;
    scorer = job.scorer();
    scorer.leaveEnricherUnwatched();
    enricher = job.enricher();
    server = job.server();
    Optional.ofNullable(server).ifPresent(Runner::outliveFailures);
    monitor = job.monitor();
    monitor.outliveFailures();
    learner = job.learns() ? job.learner() : null;
    Optional.ofNullable(learner).ifPresent(Runner::outliveFailures);
    dashboard = new Dashboard(monitor, new StageChecks(server, learner));
  }

  /** Stores the flags that are not stored yet, publishes the model if none is live, and starts. */
  public void start(@Nullable Model first, ProgressListener listener) throws InterruptedException {
    if (!scorer.awaitBrokers()) {
      return;
    }
    // With no model yet, the first may well have history.
    TopicSetup.prepare(
        job.deployment().cluster(),
        job.deployment().topics(),
        first == null || first.definition().features().history() != null);
    try (var publisher = new Publisher(job.deployment())) {
      new SettingsStore(publisher)
          .change(
              old -> {
                old.requireAgreement(job.flags());
                return old.over(job.flags());
              });
      if (first != null) {
        publish(first, publisher, listener);
      }
      SettingValues stored = publisher.history().settings().latest();
      listener.note(stored.isEmpty() ? "No settings are stored" : "The settings are " + stored);
    }
    start("scorer", scorer::run);
    start("enrich", this::enrichOnceNeeded);
    if (server != null) {
      start("serve", server::run);
    }
    start("monitor", monitor::run);
    if (learner != null) {
      start("learner", learner::run);
    }
  }

  /** Waits up to a time for the run to end, and returns whether it has. It throws what ended it. */
  public boolean await(Duration time) throws InterruptedException {
    boolean hasEnded = ended.await(time.toMillis(), TimeUnit.MILLISECONDS);
    Throwable cause = failure.get();
    if (cause != null) {
      throw cause instanceof RuntimeException thrown
          ? thrown
          : KafkaFailures.asFatal(cause).orElse(new LeafcastException(cause.toString(), cause));
    }
    return hasEnded;
  }

  /** Has every stage commit what it has done and end. Any thread may call it. */
  public void stop() {
    ended.countDown();
    Stream.of(scorer, enricher, server, monitor, learner)
        .filter(Objects::nonNull)
        .forEach(Runner::stop);
  }

  public ScorerCounts counts() {
    return scorer.counts();
  }

  public Dashboard dashboard() {
    return dashboard;
  }

  /**
   * Whether events are being scored and requests answered, whatever has become of the monitor.
   * Requests that cannot be answered until the user acts do not count, since the topic may be all
   * that is wanted.
   */
  @Override
  public boolean isReady() {
    return scorer.isReady()
        && (!scorer.job().topics().scoresEnriched() || enricher.isReady())
        && (server == null || server.isReady() || server.problem().isPresent());
  }

  /** Waits until a request would get its score, and returns false if the run ends first. */
  public boolean awaitServing() throws InterruptedException {
    while (server == null || !server.isReady() || !isReady()) {
      if (await(BETWEEN_LOOKS.dividedBy(3))) {
        return false;
      }
    }
    return true;
  }

  @Override
  public @Nullable Api api() {
    return server == null ? null : server.api();
  }

  @Override
  public void register(ServiceMetrics metrics) {
    scorer.register(metrics);
    if (server != null) {
      server.register(metrics);
    }
  }

  @Override
  public void sample(List<MeterReading> samples) {
    dashboard.sample(samples);
    scorer.sample(samples);
    if (server != null) {
      server.sample(samples);
    }
    if (enriches) {
      enricher.sample(samples);
    }
    if (learner != null) {
      learner.sample(samples);
    }
  }

  @Override
  public Map<String, WebServer.Route> routes() {
    var routes = new HashMap<>(dashboard.routes());
    if (learner != null) {
      learner.routes().values().forEach(state -> routes.put("/api/learner", state));
    }
    return routes;
  }

  /** Stops, and waits for the stages even if this thread is interrupted. */
  @Override
  public void close() {
    stop();
    boolean interrupted = Thread.interrupted();
    try (dashboard) {
      for (Thread thread : threads) {
        thread.join();
      }
    } catch (InterruptedException again) {
      interrupted = true;
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private static void publish(Model model, Publisher publisher, ProgressListener listener) {
    if (publisher.history().releases().isEmpty()) {
      var quiet =
          new ProgressListener() {
            @Override
            public void warning(String message) {
              listener.warning(message);
            }
          };
      listener.note(
          VersionListing.describe(
              new Releases(publisher, new Overrides(false, false, quiet))
                  .publish(model, null, RolloutMode.NONE)));
    } else if (publisher
        .live()
        .filter(live -> Arrays.equals(ModelFile.write(live), ModelFile.write(model.definition())))
        .isEmpty()) {
      listener.warning(
          "another model is live, and stays so; only if this one is to replace it, run: leafcast"
              + " publish MODEL");
    }
  }

  private void enrichOnceNeeded() throws InterruptedException {
    while (!enriches && ended.getCount() > 0) {
      try (var publisher = new Publisher(job.deployment())) {
        for (long seen = -1;
            !enriches && !ended.await(BETWEEN_LOOKS.toMillis(), TimeUnit.MILLISECONDS); ) {
          ReleaseHistory history = publisher.history();
          enriches =
              scorer.needsHistory()
                  || (server != null && server.needsHistory())
                  || history.prepared().findAny().isPresent()
                  || (history.releases().size() != seen
                      && !ReleasedHistories.read(publisher, System.currentTimeMillis())
                          .inUse()
                          .isEmpty());
          seen = history.releases().size();
        }
      } catch (LeafcastException | KafkaException away) {
        // The scorer reports an outage, and ends the run on a fatal failure.
        LOG.debug("The model topic cannot be read now", away);
        ended.await(1, TimeUnit.SECONDS);
      }
    }
    enricher.run();
  }

  private void start(String name, Stage stage) {
    var thread =
        new Thread(
            () -> {
              try {
                stage.run();
              } catch (InterruptedException | RuntimeException | OutOfMemoryError fatal) {
                failure.compareAndSet(null, fatal);
                stop();
              }
            },
            "leafcast-" + name);
    threads.add(thread);
    thread.start();
  }
}
