package io.leafcast.scorer.streams.internal;

import io.leafcast.scorer.internal.EndPoint;
import io.leafcast.scorer.internal.Engine;
import io.leafcast.scorer.internal.Run;
import io.leafcast.scorer.internal.ScoreJob;
import io.leafcast.scorer.internal.TopicLimits;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.CloseOptions.GroupMembershipOperation;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;

/** Runs a job on Kafka Streams with {@code exactly_once_v2}. */
public final class StreamsEngine implements Engine {
  private static final Duration TIME_TO_COMMIT = Duration.ofSeconds(5);

  @Override
  public String name() {
    return "kafka-streams";
  }

  @Override
  public String title() {
    return "Kafka Streams";
  }

  @Override
  public Optional<Throwable> attempt(Run run, Path stateDir) throws InterruptedException {
    ScoreJob job = run.job();
    try (var slot = InstanceSlot.take(stateDir);
        var end = new EndPoint(job)) {
      var failure = new CompletableFuture<Throwable>();
      var streams =
          new KafkaStreams(
              ScoringTopology.of(job.topics(), run::newScorer),
              settings(job, run.limits(), slot),
              new Clients(job.applicationId() + "-" + slot.id(), job.until()));
      var announced = new AtomicBoolean();
      streams.setStateListener(
          (now, before) -> {
            if (now == KafkaStreams.State.RUNNING && !announced.getAndSet(true)) {
              run.announce();
            }
          });
      streams.setUncaughtExceptionHandler(
          thrown -> {
            failure.complete(thrown);
            return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
          });
      try {
        streams.start();
        run.awaitEnd(() -> failure.isDone() || end.isReached());
        return Optional.ofNullable(failure.getNow(null));
      } finally {
        close(streams, run);
      }
    }
  }

  /** Tuned defaults, then the user's settings, then those that the promise depends on. */
  private static Properties settings(ScoreJob job, TopicLimits limits, InstanceSlot slot) {
    var settings = new Properties();
    settings.putAll(limits.tuning());
    settings.put(ConsumerConfig.MAX_POLL_RECORDS_CONFIG, 2000);
    // The time until other instances take over from one that died and does not come back.
    settings.put(ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG, 10_000);
    settings.put(ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG, 500);
    settings.put(ConsumerConfig.GROUP_INSTANCE_ID_CONFIG, slot.id());

    settings.putAll(job.scoring().kafka());

    settings.put(StreamsConfig.APPLICATION_ID_CONFIG, job.applicationId());
    settings.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
    settings.put(StreamsConfig.GROUP_PROTOCOL_CONFIG, "classic");
    settings.put(StreamsConfig.NUM_STREAM_THREADS_CONFIG, job.threads());
    settings.put(StreamsConfig.STATE_DIR_CONFIG, slot.folder().toString());
    limits
        .required()
        .forEach((name, value) -> settings.put(StreamsConfig.producerPrefix(name), value));
    return settings;
  }

  private static void close(KafkaStreams streams, Run run) {
    CloseOptions options =
        CloseOptions.timeout(TIME_TO_COMMIT)
            .withGroupMembershipOperation(GroupMembershipOperation.LEAVE_GROUP);
    if (!streams.close(options)) {
      // A thread waits for a model or the registry. What it has not committed is scored again.
      run.interruptWaits();
      streams.close(TIME_TO_COMMIT);
    }
  }
}
