package io.leafcast.monitor.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.clients.PackedRecord;
import io.leafcast.kafka.internal.records.RecordDecoder;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.RandomModels;
import io.leafcast.model.internal.kernel.CompiledModel;
import io.leafcast.modeltopic.internal.entries.ReleaseSchedule;
import io.leafcast.modeltopic.internal.settings.PipelineSetting;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import io.leafcast.monitor.internal.context.JoinRules;
import io.leafcast.monitor.internal.context.MonitorContext;
import io.leafcast.monitor.internal.context.MonitorCounts;
import io.leafcast.monitor.internal.context.MonitorJob;
import io.leafcast.monitor.internal.join.LabelJoin;
import io.leafcast.monitor.internal.state.Message;
import io.leafcast.schemas.internal.json.JsonScoreWriter;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;
import org.jspecify.annotations.Nullable;

/** The monitor's topology, with its watermarks under a test's control. */
final class DrivenMonitor implements AutoCloseable {
  static final CompiledModel MODEL = new CompiledModel(RandomModels.small(1));

  /** Version 1 spells its labels as fraud and fine, and all others as 1 and 0. */
  private static final CompiledModel IN_WORDS = inWords(MODEL.definition());

  static final int RELEASE_WITH_A_SHADOW = 7;

  private static final Deployment TOPICS =
      Deployment.of(new Cluster(Map.of(Cluster.SERVERS, "unused")), "t");

  final MonitorCounts counts = new MonitorCounts();
  final MonitorContext context;
  final TopologyTestDriver driver;
  private final AtomicReference<Message.Watermark> mark = new AtomicReference<>();

  /** Labels may take 10 s, a window is a minute, and an event with no label is negative. */
  DrivenMonitor(Path folder) {
    this(folder, rules(Duration.ofSeconds(10), Duration.ofSeconds(60), true, 1));
  }

  DrivenMonitor(Path folder, JoinRules rules) {
    this(folder, rules, 0);
  }

  DrivenMonitor(Path folder, JoinRules rules, long respelledFrom) {
    var models =
        new MonitorContext.Models() {
          @Override
          public CompiledModel version(int version) {
            return version == 1 ? IN_WORDS : MODEL;
          }

          @Override
          public Optional<ReleaseSchedule.Span> span(int release) {
            return Optional.of(
                new ReleaseSchedule.Span(
                    0, release, 1, false, 0, 0, false, release == RELEASE_WITH_A_SHADOW ? 2 : 0));
          }
        };
    context =
        new MonitorContext(
            new MonitorJob(TOPICS, "monitor", "scorer", rules.settings(), rules.windows(), null, 1),
            rules,
            new RecordDecoder(null, TOPICS.cluster()),
            models,
            mark::get,
            new MonitorContext.Output(
                JsonScoreWriter::new, metrics -> metrics.toString().getBytes(UTF_8), 1 << 20),
            counts,
            respelledFrom);
    var settings = new Properties();
    settings.put("state.dir", folder.toString());
    // The driver would flush a store on disk after each record.
    driver =
        new TopologyTestDriver(
            MonitorTopology.of(context, Stores::inMemoryKeyValueStore), settings);
  }

  static JoinRules rules(Duration wait, Duration window, boolean negative, int partitions) {
    return rules(wait, window, negative, partitions, false, Duration.ZERO);
  }

  static JoinRules rules(
      Duration wait,
      Duration window,
      boolean negative,
      int partitions,
      boolean replace,
      Duration backfill) {
    return JoinRules.of(
        SettingValues.NONE
            .with(PipelineSetting.LABEL_WAIT, wait)
            .with(PipelineSetting.UNLABELLED, negative ? "negative" : "skip")
            .with(PipelineSetting.SECOND_LABEL, replace ? "replace" : "ignore"),
        new MonitorJob.Windows(window, partitions, backfill));
  }

  static String scoreJson(String id, long time, String more) {
    return "{\"eventId\":\"%s\",\"eventTime\":%d,\"version\":1,\"margin\":0.5%s}"
        .formatted(id, time, more);
  }

  void put(String topic, String key, String value, long time) {
    put(topic, key.getBytes(UTF_8), value, time);
  }

  void put(String topic, byte @Nullable [] key, String value, long time) {
    driver
        .createInputTopic(topic, new ByteArraySerializer(), new ByteArraySerializer())
        .pipeInput(PackedRecord.of(time, key, value.getBytes(UTF_8), List.of()).batch(0));
  }

  void score(String id, long time, String more) {
    put(TOPICS.topics().scores(), "any key", scoreJson(id, time, more), 0);
  }

  void label(String id, long time, String value) {
    put(TOPICS.topics().labels(), id, value, time);
  }

  void pass(long scoresUpTo, long labelsUpTo) {
    mark.set(new Message.Watermark(0, scoresUpTo, labelsUpTo));
    for (int round = 0; round < 3; round++) {
      driver.advanceWallClockTime(Duration.ofSeconds(1));
    }
  }

  void pass(long time) {
    pass(time, time);
  }

  /** Returns the Metrics records since the last call. */
  List<JsonNode> metrics() throws IOException {
    return read(TOPICS.topics().metrics());
  }

  List<JsonNode> wholeExamples() throws IOException {
    return read(TOPICS.topics().examples());
  }

  /** Returns the examples since the last call, each as its id and its label. */
  List<String> examples() throws IOException {
    return wholeExamples().stream()
        .map(example -> example.get("eventId").asText() + "=" + example.get("label"))
        .toList();
  }

  KeyValueStore<byte[], byte[]> joinStore() {
    return driver.getKeyValueStore(LabelJoin.STORE);
  }

  @Override
  public void close() {
    driver.close();
  }

  private List<JsonNode> read(String topic) throws IOException {
    var records = new ArrayList<JsonNode>();
    for (String value :
        driver
            .createOutputTopic(topic, new StringDeserializer(), new StringDeserializer())
            .readValuesToList()) {
      records.add(new ObjectMapper().readTree(value));
    }
    return records;
  }

  private static CompiledModel inWords(ModelDefinition model) {
    return new CompiledModel(
        new ModelDefinition(
            model.features(),
            model.forest(),
            model.linear(),
            new Label("label", "fraud", "fine", null),
            0.5,
            model.provenance()));
  }

  static long total(List<JsonNode> records, String field) {
    return records.stream().mapToLong(record -> record.get(field).asLong()).sum();
  }
}
