package io.leafcast.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.examples.FlinkExample;
import io.leafcast.examples.StreamsExample;
import io.leafcast.history.History;
import io.leafcast.history.RandomEvents;
import io.leafcast.model.Model;
import io.leafcast.schemas.internal.avro.AvroScoreWriter;
import io.leafcast.scorer.ScorerSettings;
import io.leafcast.scorer.flink.FlinkScorer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Random;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.avro.message.BinaryMessageDecoder;
import org.apache.avro.message.BinaryMessageEncoder;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.formats.avro.typeutils.GenericRecordAvroTypeInfo;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The public API, in topologies and jobs of a user's own, as the docs show it. */
@Timeout(300)
class AttachedIT extends OnABroker {
  private static final Schema EVENT =
      SchemaBuilder.record("Click").fields().optionalLong("id").requiredDouble("n0").endRecord();

  @BeforeEach
  void publish() {
    site.publish();
  }

  private static GenericRecord click(Long id, double n0) {
    return new GenericRecordBuilder(EVENT).set("id", id).set("n0", n0).build();
  }

  private double probability(int version, double n0) {
    return Model.load(site.modelFile(version)).newScorer().score(Map.of("n0", n0)).probability();
  }

  private KafkaStreams start(StreamsBuilder builder) {
    var settings = new Properties();
    settings.putAll(site.cluster.settings());
    settings.putAll(
        Map.of(
            "application.id",
            site.name,
            "processing.guarantee",
            "exactly_once_v2",
            "state.dir",
            site.folder.toString()));
    var streams = new KafkaStreams(builder.build(), settings);
    streams.start();
    return streams;
  }

  private static StreamExecutionEnvironment flink() {
    return StreamExecutionEnvironment.createLocalEnvironment(
        1,
        Configuration.fromMap(
            Map.of(
                "pipeline.generic-types", "false",
                "rest.bind-address", "127.0.0.1",
                "jobmanager.bind-host", "127.0.0.1",
                "taskmanager.bind-host", "127.0.0.1")));
  }

  private static byte[] encode(GenericRecord record) {
    try {
      return new BinaryMessageEncoder<GenericRecord>(GenericData.get(), record.getSchema())
          .encode(record)
          .array();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private static GenericRecord decode(Schema schema, byte[] bytes) {
    try {
      return new BinaryMessageDecoder<GenericRecord>(GenericData.get(), schema).decode(bytes);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  @Test
  void aKStreamOfBytesSwapsByTheRule() throws Exception {
    var builder = new StreamsBuilder();
    StreamsExample.ofBytes(builder, site.name, site.cluster.settings());
    try (KafkaStreams running = start(builder)) {
      site.sendDuring(site::publish);
      site.awaitScores();
    }

    site.assertScoredOnceByTheRule();
  }

  @Test
  void aKStreamOfRecordsKeepsItsOwnSerdes() throws Exception {
    Serde<GenericRecord> serde =
        Serdes.serdeFrom((topic, record) -> encode(record), (topic, bytes) -> decode(EVENT, bytes));
    var builder = new StreamsBuilder();
    StreamsExample.ofRecords(builder, site.name, site.cluster.settings(), serde);
    site.send(encode(click(null, 1)));
    site.send(encode(click(7L, 0.5)));
    try (KafkaStreams running = start(builder)) {
      site.awaitCount(site.topics.scores(), 1);
    }

    GenericRecord score =
        decode(AvroScoreWriter.schema(), site.read(site.topics.scores()).get(0).value());
    assertThat(score.get("eventId")).hasToString("7");
    assertThat(score.get("probability")).isEqualTo(probability(1, 0.5));
    assertThat(Commands.run("tail", site.flags(), "--max", 1)).contains("\"oneHot\":[");
    ConsumerRecord<byte[], byte[]> dead = site.read(site.topics.deadLetters()).get(0);
    assertThat(dead.value()).isEqualTo(encode(click(null, 1)));
    assertThat(dead.headers().lastHeader("leafcast.reason").value()).asString().startsWith("no-id");
  }

  @Test
  void aDataStreamOfRecordsIsScoredAsOfEachTimestamp() throws Exception {
    site.publish();
    DataStream<GenericRecord> events =
        flink()
            .fromData(
                List.of(click(1L, 0.5), click(System.currentTimeMillis(), 0.5)),
                new GenericRecordAvroTypeInfo(EVENT))
            .assignTimestampsAndWatermarks(
                WatermarkStrategy.<GenericRecord>noWatermarks()
                    .withTimestampAssigner((click, none) -> (Long) click.get("id")));

    assertThat(
            FlinkExample.ofRecords(events, site.name, site.cluster.settings()).executeAndCollect(9))
        .containsExactly(probability(1, 0.5), probability(2, 0.5));
  }

  @Test
  void aDataStreamOfBytesGivesScoresAndDeadLetters() throws Exception {
    DataStream<byte[]> events =
        flink().fromData("{\"id\":1,\"n0\":0.5}".getBytes(UTF_8), "{".getBytes(UTF_8));
    ScorerSettings settings = ScorerSettings.of(site.name, site.cluster.settings());

    FlinkScorer.Scored<byte[]> scored = FlinkScorer.scoreBytes(events, settings.withIdField("id"));

    List<String> all =
        scored
            .scores()
            .map(score -> new String(score, UTF_8), Types.STRING)
            .union(scored.deadLetters().map(letter -> letter.f1, Types.STRING))
            .executeAndCollect(9);
    assertThat(all.stream().sorted())
        .satisfiesExactly(
            reason -> assertThat(reason).startsWith("malformed: "),
            score ->
                assertThat(Commands.json(score.getBytes(UTF_8)).get("probability").asDouble())
                    .isEqualTo(probability(1, 0.5)));
    assertThatThrownBy(() -> FlinkScorer.scoreBytes(events, settings))
        .hasMessageContaining("withIdField");
  }

  /** The filter leaves out the end of a partition, which must not hold the others back. */
  @Test
  @Tag("slow")
  void aKStreamGetsTheOfflineHistory() throws Exception {
    var history = new HistorySite(site);
    Model model = RandomEvents.model(HistorySite.TWO_KEYS);
    var builder = new StreamsBuilder();
    StreamsExample.withHistory(builder, site.name, site.cluster.settings(), model);
    site.publish(model.definition());
    history.send(300, event -> event % 3);
    Map<String, Map<String, Object>> offline = history.offline(HistorySite.TWO_KEYS);
    site.send((byte[]) null);

    try (KafkaStreams running = start(builder)) {
      site.awaitCount(site.topics.scores(), 300);
    }

    assertThat(site.scores(site.topics.scores()))
        .hasSize(300)
        .allSatisfy(
            (id, score) ->
                assertThat(score.get("probability").asDouble())
                    .isEqualTo(model.newScorer().score(offline.get(id)).probability()));
  }

  @Test
  @Tag("slow")
  void aDataStreamGetsTheHistoryOfItsTimestampsOrder() throws Exception {
    Model model = RandomEvents.model(HistorySite.TWO_KEYS);
    List<Map<String, Object>> rows = new RandomEvents(1).next(300, 0);
    History history = History.of(model);
    List<Double> expected =
        rows.stream()
            .map(row -> model.newScorer().score(history.enrich(row)).probability())
            .toList();
    Collections.shuffle(rows, new Random(1));
    long start = System.currentTimeMillis() + 60_000;
    DataStream<byte[]> events =
        flink()
            .setParallelism(2)
            .fromData(
                rows.stream()
                    .map(row -> Commands.JSON.valueToTree(row).toString().getBytes(UTF_8))
                    .toList())
            .assignTimestampsAndWatermarks(
                WatermarkStrategy.<byte[]>forBoundedOutOfOrderness(Duration.ofSeconds(1))
                    .withTimestampAssigner(
                        (event, none) -> start + Commands.json(event).get("id").asLong()));
    DataStream<byte[]> scores =
        FlinkExample.withHistory(events, site.name, site.cluster.settings(), model);
    site.publish(model.definition());

    assertThat(
            scores.executeAndCollect(400).stream()
                .map(Commands::json)
                .sorted(Comparator.comparingInt(score -> score.get("eventId").asInt()))
                .map(score -> score.get("probability").asDouble()))
        .isEqualTo(expected);
  }
}
