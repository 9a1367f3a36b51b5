package io.leafcast.monitor.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.kafka.internal.records.RecordDecoder;
import io.leafcast.kafka.internal.records.WireFormat;
import io.leafcast.kafka.internal.restarts.RestartLoop;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.kafka.internal.topics.TopicLimits;
import io.leafcast.kafka.streams.internal.StreamsInstance;
import io.leafcast.modeltopic.internal.follow.ModelFollower;
import io.leafcast.modeltopic.internal.follow.VersionOverride;
import io.leafcast.monitor.internal.context.MonitorContext;
import io.leafcast.monitor.internal.context.MonitorCounts;
import io.leafcast.monitor.internal.context.MonitorJob;
import io.leafcast.registry.internal.RegistrySettings;
import io.leafcast.registry.internal.SchemaRegistry;
import io.leafcast.schemas.internal.avro.AvroScoreWriter;
import io.leafcast.schemas.internal.avro.BundledSchemas;
import io.leafcast.schemas.internal.avro.JsonToAvro;
import io.leafcast.schemas.internal.json.JsonScoreWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The life of a monitor in this JVM. */
public final class Monitor {
  private static final Logger LOG = LoggerFactory.getLogger(Monitor.class);
  private static final Duration LOOK = Duration.ofMillis(250);

  /** What a record takes beside its value. */
  private static final int ROOM_FOR_A_KEY = 8 << 10;

  private final MonitorJob job;
  private final Path stateDir;
  private final int largestExample;
  private final RestartLoop restarts = new RestartLoop();
  private final MonitorCounts counts = new MonitorCounts();
  private volatile boolean running;
  private volatile @Nullable ModelFollower models;

  /** Creates the missing topics, and so fails at once where Kafka cannot be used. */
  public Monitor(MonitorJob job, Path stateDir) {
    largestExample = job.connection().prepare().largestRecord();
    this.job = job;
    this.stateDir = stateDir.resolve(job.applicationId());
  }

  /** Runs until {@link #stop}. */
  public void run() throws InterruptedException {
    restarts.run("Monitoring", () -> attempt(largestExample), counts.scores::sum);
  }

  public void stop() {
    restarts.stop();
  }

  public boolean isReady() {
    return running;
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

  private Optional<Throwable> attempt(int largest) throws InterruptedException {
    Deployment at = job.connection();
    try (var text = RecordDecoder.patient(at.registry(), at.cluster());
        var follower =
            ModelFollower.acquire(at.cluster(), at.topics().models(), VersionOverride.RULE);
        var progress = new Watermarks(job)) {
      models = follower;
      var around =
          new MonitorContext(
              job.rules(),
              at.topics().name(),
              text::json,
              follower::version,
              progress::mark,
              output(largest),
              counts);
      var kafka =
          new HashMap<>(
              Map.of(
                  "transaction.timeout.ms",
                  "60000",
                  "topic.max.message.bytes",
                  Integer.toString(2 * largest)));
      kafka.putAll(at.cluster().settings());
      var application =
          new StreamsInstance.Application(
              job.applicationId(),
              MonitorTopology.of(at.topics().scores(), at.feedback(), around),
              kafka,
              new TopicLimits(false, 2 * largest, largest),
              job.threads(),
              null);
      try (var instance =
          new StreamsInstance(
              application,
              stateDir,
              () -> {
                text.close();
                follower.close();
              })) {
        instance.start(
            () -> {
              running = true;
              LOG.info(
                  "Joining {} and {} into {} and {}",
                  at.topics().scores(),
                  at.feedback().labels(),
                  at.feedback().examples(),
                  at.feedback().metrics());
            });
        while (!restarts.awaitStop(LOOK) && instance.failure().isEmpty()) {
          progress.look();
        }
        return instance.failure();
      }
    } catch (RuntimeException failure) {
      return Optional.of(failure);
    } finally {
      running = false;
    }
  }

  private MonitorContext.Output output(int largest) throws InterruptedException {
    Deployment at = job.connection();
    WireFormat examples = WireFormat.of(at.registry(), job.format(), at.feedback().examples());
    if (examples.format() == WireFormat.Format.JSON) {
      return new MonitorContext.Output(
          JsonScoreWriter::new,
          metrics -> metrics.toString().getBytes(UTF_8),
          largest - ROOM_FOR_A_KEY);
    }
    Schema schema = BundledSchemas.load("metrics");
    byte[] ofExamples = prefix(examples, AvroScoreWriter.schema());
    byte[] ofMetrics =
        prefix(WireFormat.of(at.registry(), job.format(), at.feedback().metrics()), schema);
    return new MonitorContext.Output(
        () -> new AvroScoreWriter(ofExamples),
        metrics -> JsonToAvro.encode(ofMetrics, schema, metrics),
        largest - ROOM_FOR_A_KEY);
  }

  private byte[] prefix(WireFormat wire, Schema schema) throws InterruptedException {
    RegistrySettings settings = wire.registrySettings(job.connection().cluster().settings());
    if (settings == null) {
      return AvroScoreWriter.singleObjectPrefix(schema);
    }
    try (var registry = SchemaRegistry.patient(settings)) {
      return registry.register(wire.topic(), schema).prefix();
    }
  }
}
