package io.leafcast.monitor.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.WrongCallException;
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
import io.leafcast.modeltopic.internal.settings.SettingValues;
import io.leafcast.monitor.internal.context.JoinRules;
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
  private static final Duration POLL_INTERVAL = Duration.ofMillis(500);

  /** The bytes reserved for a record's key and overhead, beside its value. */
  private static final int ROOM_FOR_A_KEY = 8 << 10;

  private final MonitorJob job;
  private final Path stateDir;

  private final MonitorCounts counts = new MonitorCounts();

  /** The size limit of an example. */
  private int largest;

  private Optional<MonitorStatus> last = Optional.empty();
  private volatile @Nullable JoinRules rules;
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

  private static final class RulesChangedException extends RuntimeException {}

  public Monitor(MonitorJob job, Path stateDir) {
    super(
        new ProgressWatch(Work.MONITORING, job.deployment(), job.applicationId(), Duration.ZERO),
        job.deployment().cluster(),
        false);
    this.job = job;
    this.stateDir = stateDir.resolve(job.applicationId());
  }

  @Override
  protected void prepare() {
    largest = job.deployment().prepare().largestRecord();
    last = MonitorStatus.read(job.deployment().cluster(), job.deployment().topics().metrics());
    respelledFrom = last.map(MonitorStatus::respelledFrom).orElse(0L);
  }

  @Override
  protected long workDone() {
    return counts.scores.sum();
  }

  public Optional<ModelFollower.Status> status() {
    return Optional.ofNullable(models).map(ModelFollower::status);
  }

  /** Whether scores have waited long with no progress. */
  public boolean isStalled() {
    return watch.isStalled();
  }

  public MonitorJob job() {
    return job;
  }

  /** The rules that it runs by, or last ran by. */
  public Optional<JoinRules> rules() {
    return Optional.ofNullable(rules);
  }

  public MonitorCounts counts() {
    return counts;
  }

  /** Waits for the rules, unless it is left to a person who has started it to mend the call. */
  private Optional<JoinRules> awaitRules(RulesChoice choice, ModelFollower follower)
      throws InterruptedException {
    if (rules == null && !outlivesFailures()) {
      follower.awaitFresh(this::isStopped).settings().latest().requireAgreement(job.flags());
    }
    Optional<JoinRules> found = choice.by(follower, this::isStopped);
    while (found.isEmpty() && !isStopped()) {
      if (!outlivesFailures()) {
        throw new WrongCallException(RulesChoice.NO_WAIT);
      }
      report(RulesChoice.NO_WAIT);
      awaitStop(POLL_INTERVAL);
      found = choice.by(follower, this::isStopped);
    }
    return found;
  }

  private void adopt(JoinRules next) {

    long earlier =
        rules()
            .map(old -> old.labelWait().toMillis())
            .or(() -> last.map(MonitorStatus::labelWait))
            .orElse(0L);
    long wait = next.labelWait().toMillis();
    if (!next.equals(rules)) {
      LOG.info("Labels are joined by {}", next.settings());
    }
    rules = next;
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
      models = follower;
      var choice = new RulesChoice(job, last);
      JoinRules chosen = awaitRules(choice, follower).orElse(null);
      if (chosen == null) {
        return Optional.empty();
      }
      adopt(chosen);
      owner.require(this);
      watch.follow(
          job.deployment().topics().scores(),
          scores -> scores.committed(job.applicationId()),
          () ->
              "see any error above, or else the registry or the model topic may be away; run:"
                  + " leafcast doctor");
      keepRecordsLongEnough(chosen);
      var monitorContext =
          new MonitorContext(
              job,
              chosen,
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
          untilStopped(watermarks::update);
          if (changes(follower.settings().at(System.currentTimeMillis()), chosen)) {
            return Optional.of(new RulesChangedException());
          }
        }
        return instance.failure();
      }
    }
  }

  @Override
  protected boolean isPlanned(Throwable failure) {
    return failure instanceof RulesChangedException;
  }

  private boolean changes(SettingValues stored, JoinRules running) {
    return !JoinRules.of(stored.over(running.settings()), job.windows()).equals(running);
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

  private void keepRecordsLongEnough(JoinRules chosen) {
    Topics feedback = job.deployment().topics();
    Duration twoWaits = chosen.labelWait().multipliedBy(2);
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
