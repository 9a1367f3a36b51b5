package io.leafcast.benchmarks.internal.streams;

import static java.util.Objects.requireNonNull;

import io.leafcast.benchmarks.internal.harness.BenchmarkRows;
import io.leafcast.benchmarks.internal.kernels.PeerForest;
import io.leafcast.kafka.internal.records.WireFormat;
import io.leafcast.kafka.internal.topics.TopicLimits;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.kafka.streams.internal.BoundedConsumer;
import io.leafcast.kafka.streams.internal.PolledRecords;
import io.leafcast.kafka.streams.internal.StreamsInstance;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.model.internal.kernel.CompiledModel;
import io.leafcast.model.internal.kernel.RowScorer;
import io.leafcast.schemas.internal.avro.AvroScoreWriter;
import io.leafcast.schemas.internal.json.JsonEvent;
import io.leafcast.schemas.internal.json.JsonScoreWriter;
import io.leafcast.schemas.internal.score.Score;
import io.leafcast.schemas.internal.score.ScoreWriter;
import io.leafcast.schemas.internal.wire.SchemaId;
import io.leafcast.scorer.flink.internal.connector.BlockSource;
import io.leafcast.scorer.flink.internal.connector.KafkaRecord;
import io.leafcast.scorer.flink.internal.connector.KafkaRecordDeserializer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongSupplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.serialization.AbstractDeserializationSchema;
import org.apache.flink.api.common.serialization.SerializationSchema;
import org.apache.flink.api.common.typeinfo.PrimitiveArrayTypeInfo;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.sink.TransactionNamingStrategy;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.Record;

/**
 * An exactly-once job that maps each event's bytes to a score's, with the same Kafka client
 * settings as Leafcast. The ceiling is the engine's plain job, which writes a ready-made score for
 * each event. A hand-made job gets its events in blocks, as Leafcast does.
 */
final class PeerJob {
  private static final LongAdder COUNT = new LongAdder();
  private static final TopicLimits LIMITS =
      new TopicLimits(false, 1 << 20, 1 << 20, false, TopicSetup.SCORE_CODEC);

  /** They differ, so that they compress as real scores do. */
  private static List<byte[]> ready = List.of();

  private static int next;
  private static UnaryOperator<List<byte[]>> handMade = UnaryOperator.identity();

  private PeerJob() {}

  static LongSupplier start(TimedJob job, TimedJob.Kind kind) throws Exception {
    boolean isCeiling = kind == TimedJob.Kind.CEILING;
    if (isCeiling) {
      ready = readyMade(job);
    } else {
      PeerForest forest =
          kind == TimedJob.Kind.PREDICTOR
              ? PeerForest.inJava(job.model(), BenchmarkRows.DENSE_WIDTH)
              : PeerForest.inBatches(job.model(), BenchmarkRows.DENSE_WIDTH);
      handMade = new HandMade(forest, job.format());
    }
    if (job.engine().equals("flink")) {
      onFlink(job, isCeiling);
    } else {
      onStreams(job, isCeiling);
    }
    return COUNT::sum;
  }

  private static byte[] readyScore() {
    COUNT.increment();
    next = (next + 1) % ready.size();
    return ready.get(next);
  }

  private static List<byte[]> scores(List<byte[]> events) {
    COUNT.add(events.size());
    return handMade.apply(events);
  }

  private static List<byte[]> readyMade(TimedJob job) throws IOException {
    CompiledModel model = BenchmarkRows.imported(job.model()).compiled();
    FeatureRow row = model.newRow(null);
    RowScorer scorer = model.newScorer();
    ScoreWriter writer =
        job.format() == WireFormat.Format.JSON
            ? new JsonScoreWriter()
            : new AvroScoreWriter(new SchemaId.Serial(0).prefix());
    var scores = new ArrayList<byte[]>();
    for (byte[] event : Events.sample(WireFormat.Format.JSON).subList(0, 1000)) {
      row.read(new JsonEvent(event));
      scorer.score(row);
      var score = new Score();
      scorer.fill(row, score, false);
      score.eventId = job.topics().events() + "-0-" + (1_000_000 + scores.size());
      score.model = "clicks";
      score.eventTime = System.currentTimeMillis();
      score.scoringNanos = 1000L + scores.size();
      score.lagMillis = 10_000;
      scores.add(writer.write(score));
    }
    return scores;
  }

  private static void onStreams(TimedJob job, boolean isCeiling) {
    var builder = new StreamsBuilder();
    KStream<byte[], byte[]> events =
        builder.stream(
            job.topics().events(), Consumed.with(Serdes.ByteArray(), Serdes.ByteArray()));
    (isCeiling ? events.mapValues(event -> readyScore()) : events.process(BlockProcessor::new))
        .to(job.topics().scores(), Produced.with(Serdes.ByteArray(), Serdes.ByteArray()));

    var kafka = new HashMap<>(LIMITS.scoreTuning());
    kafka.putAll(job.cluster().settings());
    var application =
        new StreamsInstance.Application(
            job.topics().name(),
            builder.build(),
            kafka,
            LIMITS,
            1,
            settings ->
                isCeiling
                    ? new KafkaConsumer<>(
                        settings, new ByteArrayDeserializer(), new ByteArrayDeserializer())
                    : new BoundedConsumer(settings, event -> true, 2000),
            StreamsInstance.CommitCheck.NONE);
    new StreamsInstance(application, job.folder().resolve(job.topics().name()), () -> {})
        .start(() -> {});
  }

  private static final class BlockProcessor
      extends ContextualProcessor<byte[], byte[], byte[], byte[]> {
    @Override
    public void process(Record<byte[], byte[]> polled) {
      List<byte[]> events =
          PolledRecords.in(polled.headers()).stream().map(ConsumerRecord::value).toList();
      for (byte[] score : scores(events)) {
        context().forward(new Record<byte[], byte[]>(null, score, polled.timestamp()));
      }
    }
  }

  private static void onFlink(TimedJob job, boolean isCeiling) throws Exception {
    var clients = new Properties();
    clients.putAll(LIMITS.scoreTuning());
    clients.putAll(job.cluster().settings());
    clients.put("max.poll.records", "2000");
    clients.putAll(Map.of("isolation.level", "read_committed", "transaction.timeout.ms", "600000"));
    StreamExecutionEnvironment env =
        StreamExecutionEnvironment.createLocalEnvironment(
            1,
            Configuration.fromMap(
                Map.of(
                    "rest.bind-address",
                    "127.0.0.1",
                    "jobmanager.bind-host",
                    "127.0.0.1",
                    "taskmanager.bind-host",
                    "127.0.0.1",
                    "pipeline.object-reuse",
                    "true")));
    env.enableCheckpointing(1000);
    DataStream<byte[]> scores =
        isCeiling
            ? env.fromSource(
                    source(
                        job, clients, KafkaRecordDeserializationSchema.valueOnly(new RawBytes())),
                    WatermarkStrategy.noWatermarks(),
                    "Events")
                .map(event -> readyScore())
            : env.fromSource(
                    new BlockSource<>(source(job, clients, new KafkaRecordDeserializer())),
                    WatermarkStrategy.noWatermarks(),
                    "Events",
                    BlockSource.TYPE)
                .flatMap(
                    PeerJob::scoreBlock, PrimitiveArrayTypeInfo.BYTE_PRIMITIVE_ARRAY_TYPE_INFO);
    scores.sinkTo(
        KafkaSink.<byte[]>builder()
            .setKafkaProducerConfig(clients)
            .setDeliveryGuarantee(DeliveryGuarantee.EXACTLY_ONCE)
            .setTransactionalIdPrefix(job.topics().name())
            .setTransactionNamingStrategy(TransactionNamingStrategy.POOLING)
            .setRecordSerializer(
                KafkaRecordSerializationSchema.<byte[]>builder()
                    .setTopic(job.topics().scores())
                    .setValueSerializationSchema(new RawBytes())
                    .build())
            .build());
    env.executeAsync();
  }

  private static <T> KafkaSource<T> source(
      TimedJob job, Properties clients, KafkaRecordDeserializationSchema<T> schema) {
    return KafkaSource.<T>builder()
        .setProperties(clients)
        .setTopics(job.topics().events())
        .setDeserializer(schema)
        .build();
  }

  private static void scoreBlock(KafkaRecord[] block, Collector<byte[]> out) {
    scores(Stream.of(block).map(event -> requireNonNull(event.value)).toList())
        .forEach(out::collect);
  }

  private static final class RawBytes extends AbstractDeserializationSchema<byte[]>
      implements SerializationSchema<byte[]> {
    private static final long serialVersionUID = 1;

    @Override
    public byte[] deserialize(byte[] event) {
      return event;
    }

    @Override
    public byte[] serialize(byte[] score) {
      return score;
    }
  }
}
