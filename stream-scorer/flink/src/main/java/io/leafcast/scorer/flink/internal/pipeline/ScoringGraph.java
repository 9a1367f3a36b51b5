package io.leafcast.scorer.flink.internal.pipeline;

import static java.util.Objects.requireNonNull;

import io.leafcast.WrongCallException;
import io.leafcast.kafka.internal.leases.Lease;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.kafka.internal.topics.TopicLimits;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.scorer.flink.internal.connector.BlockSource;
import io.leafcast.scorer.flink.internal.connector.KafkaRecord;
import io.leafcast.scorer.flink.internal.connector.KafkaRecordDeserializer;
import io.leafcast.scorer.flink.internal.migration.EarlierCheckpoint;
import io.leafcast.scorer.internal.config.ScoreJob;
import io.leafcast.scorer.internal.run.JobPreparation;
import io.leafcast.service.flink.internal.JobSettings;
import io.leafcast.service.flink.internal.ScoreTransactions;
import io.leafcast.service.flink.internal.SilentSource;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.UUID;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.KafkaSourceBuilder;
import org.apache.flink.connector.kafka.source.KafkaSourceOptions;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.OffsetResetStrategy;
import org.apache.kafka.clients.producer.ProducerConfig;

/**
 * The job: a source and the scorer, which writes its own output, in one chain. Savepoints find
 * their state by the operators' uids, so those must never change.
 */
public record ScoringGraph(ScoreJob job, TopicLimits limits) {
  /** Below the 15 minutes that a stock broker allows. */
  private static final Duration TRANSACTION_TIMEOUT = Duration.ofMinutes(14);

  private static final Duration CHECKPOINT_INTERVAL = Duration.ofSeconds(1);

  /** Makes sure that the topics, the offsets and the application id are ready for a cluster. */
  public static ScoringGraph prepare(ScoreJob job) throws InterruptedException {
    if (job.until() != null && job.until().isAfter(Instant.now())) {
      throw new WrongCallException("a job on a cluster needs an --until that has passed");
    }
    JobPreparation prepared = JobPreparation.of(job, () -> false, () -> {});
    return new ScoringGraph(prepared.job(), prepared.limits());
  }

  /** How far a job reads. */
  public enum ReadMode {
    OPEN_ENDED,
    /** It reads up to the job's {@code until}, which has passed. */
    BOUNDED,
    /** It reads nothing, and only commits the output and the offsets of a checkpoint. */
    RECOVERY
  }

  /** Adds the job to an environment. {@code runKey} is the key of an embedded cluster's counts. */
  public void addTo(StreamExecutionEnvironment env, ReadMode readMode, String runKey)
      throws InterruptedException {
    KafkaSource<KafkaRecord> events = source(readMode == ReadMode.BOUNDED);
    var settings = new Configuration();
    JobSettings.unlessSet(
        env, settings, CheckpointingOptions.CHECKPOINTING_INTERVAL, CHECKPOINT_INTERVAL);
    JobSettings.configure(env, settings, job.parallelism());
    var earlier = EarlierCheckpoint.allowIn(env, job);
    SingleOutputStreamOperator<KafkaRecord> scorer =
        env.fromSource(
                new BlockSource<>(
                    readMode == ReadMode.RECOVERY ? SilentSource.endedInPlaceOf(events) : events),
                WatermarkStrategy.noWatermarks(),
                "Events",
                BlockSource.TYPE)
            .uid("leafcast-events")
            .process(
                new ScoreEvents(job.scoring(), transactions(env, runKey), limits, runKey, earlier),
                KafkaRecord.TYPE)
            .name("Scorer")
            .uid("leafcast-scorer");
    earlier.addSinks(scorer, job, producer());
  }

  public void addToCluster(StreamExecutionEnvironment env) throws InterruptedException {
    addTo(env, job.until() == null ? ReadMode.OPEN_ENDED : ReadMode.BOUNDED, "");
  }

  @SuppressWarnings("deprecation") // The connector's API still takes OffsetResetStrategy.
  private KafkaSource<KafkaRecord> source(boolean bounded) throws InterruptedException {
    var consumer = new Properties();
    consumer.put(ConsumerConfig.MAX_POLL_RECORDS_CONFIG, "2000");
    consumer.put(KafkaSourceOptions.PARTITION_DISCOVERY_INTERVAL_MS.key(), "3000");
    consumer.putAll(job.cluster().settings());
    consumer.remove(ConsumerConfig.GROUP_INSTANCE_ID_CONFIG);
    consumer.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
    consumer.put(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, "false");
    consumer.put(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, "false");
    consumer.put(KafkaSourceOptions.COMMIT_OFFSETS_ON_CHECKPOINT.key(), "false");
    KafkaSourceBuilder<KafkaRecord> source =
        KafkaSource.<KafkaRecord>builder()
            .setProperties(consumer)
            .setTopics(job.topics().input())
            .setGroupId(job.applicationId())
            .setStartingOffsets(OffsetsInitializer.committedOffsets(OffsetResetStrategy.EARLIEST))
            .setDeserializer(new KafkaRecordDeserializer());
    if (bounded) {
      try (var offsets = new Offsets(job.cluster(), job.topics().input())) {
        source.setBounded(
            OffsetsInitializer.offsets(offsets.endBefore(requireNonNull(job.until()))));
      }
    }
    return source.build();
  }

  private ScoreTransactions.Settings transactions(StreamExecutionEnvironment env, String runKey) {
    Topics topics = job.topics();
    try (var events = new Offsets(job.cluster(), topics.input())) {
      return new ScoreTransactions.Settings(
          job.applicationId(),
          topics,
          events.topicId(),
          (runKey.isEmpty() ? Lease.ON_A_CLUSTER : "") + UUID.randomUUID(),
          Duration.ofMillis(env.getCheckpointInterval()),
          producer());
    }
  }

  private Map<String, String> producer() {
    var producer = new HashMap<>(limits.scoreTuning());
    producer.putAll(job.cluster().settings());
    producer.putAll(limits.required());
    producer.remove(ProducerConfig.CLIENT_ID_CONFIG);
    producer.put(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG, "" + transactionTimeout().toMillis());
    return producer;
  }

  private Duration transactionTimeout() {
    String given = job.cluster().settings().get(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG);
    if (given != null && !given.matches("[1-9][0-9]{3,8}")) {
      throw new WrongCallException(
          "transaction.timeout.ms in --kafka-config must be a number of 1000 or more");
    }
    return given == null ? TRANSACTION_TIMEOUT : Duration.ofMillis(Long.parseLong(given));
  }
}
