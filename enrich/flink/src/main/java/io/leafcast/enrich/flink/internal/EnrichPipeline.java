package io.leafcast.enrich.flink.internal;

import io.leafcast.WrongCallException;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.run.EnrichJob;
import io.leafcast.enrich.internal.run.Planner;
import io.leafcast.kafka.internal.clients.BurstProducer;
import io.leafcast.kafka.internal.topics.TopicLimits;
import io.leafcast.model.internal.math.Hashes;
import io.leafcast.service.flink.internal.JobSettings;
import io.leafcast.service.flink.internal.ScoreTransactions;
import io.leafcast.service.flink.internal.SilentSource;
import java.time.Duration;
import java.util.HashMap;
import java.util.UUID;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ConfigOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ExecutionOptions;
import org.apache.flink.configuration.StateBackendOptions;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.jspecify.annotations.Nullable;

/**
 * The enricher as a job: routers, shards and assemblers. Checkpoints find their state by the
 * operators' uids, so those must never change.
 */
public final class EnrichPipeline {
  private static final Duration CHECKPOINT_INTERVAL = Duration.ofSeconds(10);
  private static final TypeInformation<Tuple2<byte[], byte[]>> ENRICHED =
      Types.TUPLE(Types.PRIMITIVE_ARRAY(Types.BYTE), Types.PRIMITIVE_ARRAY(Types.BYTE));

  private static final ConfigOption<Boolean> BLOOM_FILTER =
      ConfigOptions.key("state.backend.forst.use-bloom-filter").booleanType().defaultValue(false);

  private static final ConfigOption<String> COMPRESSION =
      ConfigOptions.key("state.backend.forst.compression.per.level").stringType().noDefaultValue();

  private EnrichPipeline() {}

  /** Brings the plan up to date, and adds the job to a cluster's environment. */
  public static void addToCluster(StreamExecutionEnvironment env, EnrichJob job) {
    if (job.until() != null) {
      throw new WrongCallException("--until is not for enrich on a cluster; stop the job there");
    }
    try (var planner = new Planner(job)) {
      if (!planner.hasModels()) {
        throw new WrongCallException(
            "a job on a cluster needs something to compute; publish a model first, or name one");
      }
      add(env, new OperatorSetup(job, planner.limits(), null, ""), planner.plan());
    }
  }

  /** Adds the enricher to a user's job. The examples may be null. */
  public static DataStream<Tuple2<byte[], byte[]>> attach(
      DataStream<byte[]> events, @Nullable DataStream<byte[]> examples, EnrichJob job) {
    HistoryPlan plan;
    try (var planner = new Planner(job)) {
      plan = planner.plan();
    }
    var setup = new OperatorSetup(job, TopicLimits.UNKNOWN, plan, "");
    int partitions = plan.partitions();
    DataStream<Tuple2<Integer, byte[]>> input =
        events.map(
            value ->
                Tuple2.of(
                    SlotOperator.keyOf((int) Long.remainderUnsigned(Hashes.of(value), partitions)),
                    value),
            SlotOperator.MESSAGES);
    if (examples != null && plan.needsLabels()) {
      input =
          input.union(
              examples.map(
                  value -> Tuple2.of(SlotOperator.keyOf(partitions), value),
                  SlotOperator.MESSAGES));
    }
    return connect(input, new SequenceOperator(setup), setup, new AssemblerOperator(setup));
  }

  static void add(StreamExecutionEnvironment env, OperatorSetup setup, HistoryPlan plan) {
    EnrichJob job = setup.job();
    var settings = new Configuration();
    JobSettings.unlessSet(
        env, settings, CheckpointingOptions.CHECKPOINTING_INTERVAL, CHECKPOINT_INTERVAL);
    JobSettings.unlessSet(env, settings, CheckpointingOptions.INCREMENTAL_CHECKPOINTS, true);
    JobSettings.unlessSet(env, settings, StateBackendOptions.STATE_BACKEND, "forst");
    // Most ids that are looked up are new.
    JobSettings.unlessSet(env, settings, BLOOM_FILTER, true);
    // The first levels are soon rewritten, and compressing them would take a fifth of the CPU time.
    JobSettings.unlessSet(
        env, settings, COMPRESSION, "NO_COMPRESSION;NO_COMPRESSION;SNAPPY_COMPRESSION");
    JobSettings.configure(
        env,
        settings.set(ExecutionOptions.BUFFER_TIMEOUT, Duration.ofMillis(10)),
        job.parallelism());
    var producer = new HashMap<>(setup.limits().tuning());
    producer.put(ProducerConfig.COMPRESSION_TYPE_CONFIG, "lz4");
    if (!plan.wasShuffled()) {
      producer.put(BurstProducer.LAST_TOPIC, job.topics().enrichedStatus());
    }
    producer.putAll(job.cluster().settings());
    producer.putAll(setup.limits().required());
    producer.remove(ProducerConfig.CLIENT_ID_CONFIG);
    var transactions =
        new ScoreTransactions.Settings(
            job.applicationId(),
            job.topics(),
            plan.origin().eventsTopicId(),
            UUID.randomUUID().toString(),
            CHECKPOINT_INTERVAL,
            producer);
    DataStream<Tuple2<Integer, byte[]>> barriers =
        env.fromSource(
                SilentSource.<Tuple2<Integer, byte[]>>endless(),
                WatermarkStrategy.noWatermarks(),
                "Checkpoints",
                SlotOperator.MESSAGES)
            .uid("leafcast-history-source")
            .setParallelism(1);
    connect(barriers, new RouterOperator(setup), setup, new WriterOperator(setup, transactions));
  }

  private static DataStream<Tuple2<byte[], byte[]>> connect(
      DataStream<Tuple2<Integer, byte[]>> input,
      SlotOperator<Tuple2<Integer, byte[]>> routers,
      OperatorSetup setup,
      AssemblerOperator assemblers) {
    SingleOutputStreamOperator<Tuple2<Integer, byte[]>> routed =
        host(input, "routers", SlotOperator.MESSAGES, routers);
    return host(
        host(routed, "shards", SlotOperator.MESSAGES, new ShardOperator(setup))
            .union(routed.getSideOutput(RouterOperator.TO_ASSEMBLERS)),
        "assemblers",
        ENRICHED,
        assemblers);
  }

  private static <O> SingleOutputStreamOperator<O> host(
      DataStream<Tuple2<Integer, byte[]>> input,
      String name,
      TypeInformation<O> type,
      SlotOperator<O> operator) {
    return input
        .keyBy(element -> element.f0, Types.INT)
        .transform("History " + name, type, operator)
        .uid("leafcast-history-" + name)
        .setMaxParallelism(SlotOperator.KEY_GROUPS);
  }
}
