package io.leafcast.benchmarks.internal.streams;

import io.leafcast.benchmarks.internal.harness.BenchmarkRows;
import io.leafcast.kafka.internal.records.WireFormat;
import io.leafcast.kafka.internal.topics.TopicLimits;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.model.internal.kernel.CompiledModel;
import io.leafcast.model.internal.kernel.RowScorer;
import io.leafcast.schemas.internal.avro.AvroScoreWriter;
import io.leafcast.schemas.internal.json.JsonEvent;
import io.leafcast.schemas.internal.json.JsonScoreWriter;
import io.leafcast.schemas.internal.score.Score;
import io.leafcast.schemas.internal.wire.SchemaId;
import java.io.IOException;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongSupplier;
import java.util.function.UnaryOperator;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.serialization.AbstractDeserializationSchema;
import org.apache.flink.api.common.serialization.SerializationSchema;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.sink.TransactionNamingStrategy;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;

/**
 * A plain exactly-once job that maps each event's bytes to a score's, with the same Kafka client
 * settings as Leafcast. The ceiling variant does no scoring and returns one ready-made score, which
 * gives the upper bound on throughput.
 */
final class PeerJob {
  private static final LongAdder COUNT = new LongAdder();
  private static UnaryOperator<byte[]> mapping = UnaryOperator.identity();

  private PeerJob() {}

  static LongSupplier start(Job job, boolean handMade) throws Exception {
    byte[] ready = readyMade(job);
    mapping = handMade ? new HandMade(job.model(), job.format()) : event -> ready;
    var clients = new Properties();
    clients.putAll(TopicLimits.UNKNOWN.tuning());
    clients.putAll(job.cluster().settings());
    clients.put("max.poll.records", "2000");
    if (job.engine().equals("flink")) {
      onFlink(job, clients);
    } else {
      onStreams(job, clients);
    }
    return COUNT::sum;
  }

  private static byte[] map(byte[] event) {
    COUNT.increment();
    return mapping.apply(event);
  }

  private static byte[] readyMade(Job job) throws IOException {
    CompiledModel model = BenchmarkRows.imported(job.model()).compiled();
    FeatureRow row = model.newRow(null);
    row.read(new JsonEvent(Events.sample(WireFormat.Format.JSON).get(0)));
    RowScorer scorer = model.newScorer();
    scorer.score(row);
    var score = new Score();
    scorer.fill(row, score, false);
    score.eventId = job.topics().events() + "-0-1000000";
    score.model = "clicks";
    score.eventTime = System.currentTimeMillis();
    score.scoringNanos = 1000;
    score.lagMillis = 10_000;
    return job.format() == WireFormat.Format.JSON
        ? new JsonScoreWriter().write(score)
        : new AvroScoreWriter(new SchemaId.Serial(0).prefix()).write(score);
  }

  private static void onStreams(Job job, Properties settings) {
    settings.putAll(
        Map.of(
            "application.id",
            job.topics().name(),
            "processing.guarantee",
            "exactly_once_v2",
            "state.dir",
            job.folder().toString(),
            "default.key.serde",
            Serdes.ByteArraySerde.class,
            "default.value.serde",
            Serdes.ByteArraySerde.class));
    var builder = new StreamsBuilder();
    builder.<byte[], byte[]>stream(job.topics().events())
        .mapValues(event -> map(event))
        .to(job.topics().scores());
    new KafkaStreams(builder.build(), settings).start();
  }

  private static void onFlink(Job job, Properties clients) throws Exception {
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
    env.fromSource(
            KafkaSource.<byte[]>builder()
                .setProperties(clients)
                .setTopics(job.topics().events())
                .setValueOnlyDeserializer(new RawBytes())
                .build(),
            WatermarkStrategy.noWatermarks(),
            "Events")
        .map(PeerJob::map)
        .sinkTo(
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
