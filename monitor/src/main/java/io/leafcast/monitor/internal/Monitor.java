package io.leafcast.monitor.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.WrongCallException;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.status.StatusTopic;
import io.leafcast.kafka.internal.offsets.MonitorStatus;
import io.leafcast.kafka.internal.records.RecordDecoder;
import io.leafcast.kafka.internal.records.WireFormat;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.kafka.internal.topics.Retention;
import io.leafcast.kafka.internal.topics.TopicLimits;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.kafka.streams.internal.BatchingConsumer;
import io.leafcast.kafka.streams.internal.StreamsInstance;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.model.internal.kernel.CompiledModel;
import io.leafcast.modeltopic.internal.entries.ReleaseSchedule;
import io.leafcast.modeltopic.internal.follow.ModelFollower;
import io.leafcast.modeltopic.internal.follow.VersionOverride;
import io.leafcast.monitor.internal.context.MonitorContext;
import io.leafcast.monitor.internal.context.MonitorCounts;
import io.leafcast.monitor.internal.context.MonitorJob;
import io.leafcast.monitor.internal.pooled.Resolution;
import io.leafcast.registry.internal.RegistrySettings;
import io.leafcast.registry.internal.SchemaRegistry;
import io.leafcast.schemas.internal.avro.AvroScoreWriter;
import io.leafcast.schemas.internal.avro.BundledSchemas;
import io.leafcast.schemas.internal.avro.JsonToAvro;
import io.leafcast.schemas.internal.json.JsonScoreWriter;
import io.leafcast.service.internal.run.ProgressWatch;
import io.leafcast.service.internal.run.Runner;
import io.leafcast.service.internal.run.Work;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.avro.Schema;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.state.Stores;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the monitor in this JVM, and restarts it after transient failures. */
public final class Monitor extends Runner {
  private static final Logger LOG = LoggerFactory.getLogger(Monitor.class);
  private static final Duration POLL_INTERVAL = Duration.ofMillis(250);

  /** The bytes reserved for a record's key and overhead, beside its value. */
  private static final int ROOM_FOR_A_KEY = 8 << 10;

  private final MonitorJob job;
  private final Path stateDir;
  private final boolean waitIsChosen;
  private final MonitorCounts counts = new MonitorCounts();

  /** The size limit of an example. */
  private int largest;

  private long respelledFrom;

  private volatile @Nullable ModelFollower models;

  private record FollowedModels(ModelFollower follower) implements MonitorContext.Models {
    @Override
    public @Nullable CompiledModel version(int version) throws InterruptedException {
      return follower.version(version);
    }

    @Override
    public Optional<ReleaseSchedule.Span> span(int release) {
      return follower.span(release);
    }
  }

  public Monitor(MonitorJob job, Path stateDir) {
    this(job, stateDir, true);
  }

  /** A label wait that is not chosen is just a default, which must not cut a longer one short. */
  public Monitor(MonitorJob job, Path stateDir, boolean waitIsChosen) {
    super(
        new ProgressWatch(Work.MONITORING, job.deployment(), job.applicationId(), Duration.ZERO),
        job.deployment().cluster(),
        false);
    this.job = job;
    this.stateDir = stateDir.resolve(job.applicationId());
    this.waitIsChosen = waitIsChosen;
  }

  @Override
  protected void prepare() {
    largest = job.deployment().prepare().largestRecord();
    requireWaitWithinDelay();
    Optional<MonitorStatus> last =
        MonitorStatus.read(job.deployment().cluster(), job.deployment().topics().metrics());
    checkEarlierWait(last.map(MonitorStatus::labelWait).orElse(0L));
    respelledFrom = last.map(MonitorStatus::respelledFrom).orElse(0L);
    watch.follow(
        job.deployment().topics().scores(),
        scores -> scores.committed(job.applicationId()),
        () -> "the registry or the model topic may be away; run: leafcast doctor");
  }

  @Override
  protected long workDone() {
    return counts.scores.sum();
  }

  public Optional<ModelFollower.Status> status() {
    return Optional.ofNullable(models).map(ModelFollower::status);
  }

  public MonitorJob job() {
    return job;
  }

  public MonitorCounts counts() {
    return counts;
  }

  /**
   * An example is written when its wait ends, so a longer wait would keep labels from the history.
   */
  private void requireWaitWithinDelay() {
    HistoryPlan plan =
        StatusTopic.read(job.deployment().cluster(), job.deployment().topics()).plan();
    long delay = plan == null ? Long.MAX_VALUE : plan.shortestDelay().orElse(Long.MAX_VALUE);
    if (job.rules().labelWait().toMillis() > delay) {
      throw new WrongCallException(
          "--label-wait is longer than the history's label delay of %1$s, so its label features would lack labels that they had in training; wait %1$s at most, or train with a longer --label-delay"
              .formatted(Spans.text(delay)));
    }
  }

  private void checkEarlierWait(long earlier) {
    long wait = job.rules().labelWait().toMillis();
    if (earlier > wait && !waitIsChosen) {
      throw new WrongCallException(
          "this monitor has run with a wait of %1$s, and the default of %2$s would turn waiting positives into negatives; pass --label-wait %1$s and its other options again, or --label-wait %2$s if you mean it"
              .formatted(Spans.text(earlier), Spans.text(wait)));
    }
    if (earlier > wait) {
      LOG.warn(
          "The label wait falls from {} to {}, also for the events that wait now, whose later"
              + " labels no longer count",
          Spans.text(earlier),
          Spans.text(wait));
    }
  }

  @Override
  protected Optional<Throwable> attempt() throws InterruptedException {
    Deployment deployment = job.deployment();
    try (var owner = new ExamplesOwner(job);
        var decoder = RecordDecoder.retryingForever(deployment.registry(), deployment.cluster());
        var follower =
            ModelFollower.acquire(
                deployment.cluster(), deployment.topics().models(), VersionOverride.RULE);
        var watermarks = new Watermarks(job, counts)) {
      owner.require(this);
      keepRecordsLongEnough();
      models = follower;
      var monitorContext =
          new MonitorContext(
              job,
              decoder,
              new FollowedModels(follower),
              watermarks::watermark,
              output(),
              counts,
              respelledFrom);
      StreamsInstance.Application application = application(monitorContext);
      try (var instance =
          new StreamsInstance(
              application,
              stateDir,
              () -> {
                decoder.close();
                follower.close();
              })) {
        instance.start(
            () -> {
              markStarted();
              LOG.info(
                  "Joining {} and {} into {} and {}",
                  deployment.topics().scores(),
                  deployment.topics().labels(),
                  deployment.topics().examples(),
                  deployment.topics().metrics());
            });
        while (!awaitStop(POLL_INTERVAL) && instance.failure().isEmpty()) {
          watermarks.update();
        }
        return instance.failure();
      }
    }
  }

  private StreamsInstance.Application application(MonitorContext monitorContext) {
    Deployment deployment = job.deployment();
    var kafka =
        new HashMap<>(
            Map.of(
                "transaction.timeout.ms",
                "60000",
                "topic.max.message.bytes",
                Integer.toString(2 * largest),
                // Watermarks order the input, so no task waits for another of its topics.
                StreamsConfig.MAX_TASK_IDLE_MS_CONFIG,
                "-1",
                StreamsConfig.POLL_MS_CONFIG,
                "20"));
    kafka.putAll(deployment.cluster().settings());
    Set<String> sources = Set.of(deployment.topics().scores(), deployment.topics().labels());
    return new StreamsInstance.Application(
        job.applicationId(),
        MonitorTopology.of(monitorContext, Stores::persistentKeyValueStore),
        kafka,
        new TopicLimits(false, 2 * largest, largest),
        job.threads(),
        settings -> new BatchingConsumer(settings, sources, new HashMap<>()),
        StreamsInstance.CommitCheck.NONE);
  }

  private void keepRecordsLongEnough() {
    Topics feedback = job.deployment().topics();
    Duration twoWaits = job.rules().labelWait().multipliedBy(2);
    try (Admin admin = job.deployment().cluster().admin()) {
      for (String topic : List.of(feedback.labels(), feedback.examples())) {
        Retention.atLeast(admin, topic, twoWaits, "twice the label wait");
      }
      Retention.atLeast(
          admin,
          feedback.metrics(),
          Duration.ofMillis(Resolution.DAY.horizon),
          "the dashboard's history");
    }
  }

  private MonitorContext.Output output() throws InterruptedException {
    Deployment deployment = job.deployment();
    WireFormat examples =
        WireFormat.of(deployment.registry(), job.format(), deployment.topics().examples());
    if (examples.format() == WireFormat.Format.JSON) {
      return new MonitorContext.Output(
          JsonScoreWriter::new,
          metrics -> metrics.toString().getBytes(UTF_8),
          largest - ROOM_FOR_A_KEY);
    }
    Schema schema = BundledSchemas.load("metrics");
    byte[] ofExamples = prefix(examples, AvroScoreWriter.schema());
    byte[] ofMetrics =
        prefix(
            WireFormat.of(deployment.registry(), job.format(), deployment.topics().metrics()),
            schema);
    return new MonitorContext.Output(
        () -> new AvroScoreWriter(ofExamples),
        metrics -> JsonToAvro.encode(ofMetrics, schema, metrics),
        largest - ROOM_FOR_A_KEY);
  }

  private byte[] prefix(WireFormat wireFormat, Schema schema) throws InterruptedException {
    RegistrySettings settings = wireFormat.registrySettings(job.deployment().cluster().settings());
    if (settings == null) {
      return AvroScoreWriter.singleObjectPrefix(schema);
    }
    try (var registry = SchemaRegistry.retryingForever(settings)) {
      return registry.register(wireFormat.topic(), schema).prefix();
    }
  }
}
