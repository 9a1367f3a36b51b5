package io.leafcast.monitor.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.records.RecordDecoder;
import io.leafcast.kafka.internal.topics.FeedbackTopics;
import io.leafcast.model.internal.definition.RandomModels;
import io.leafcast.model.internal.kernel.CompiledModel;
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
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Random;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.TopologyTestDriver;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The join and the windows, with marks under the test's control. */
class MonitorTopologyTest {
  private static final long WAIT = 10_000;
  private static final FeedbackTopics TOPICS = FeedbackTopics.named("t");
  private static final CompiledModel MODEL = new CompiledModel(RandomModels.small(1));

  @TempDir Path folder;
  private final AtomicReference<Message.Watermark> mark = new AtomicReference<>();
  private final MonitorCounts counts = new MonitorCounts();
  private TopologyTestDriver driver;

  private void start(boolean unlabelledAreNegative) {
    var rules =
        new MonitorJob.Rules(
            Duration.ofMillis(WAIT), Duration.ofSeconds(60), unlabelledAreNegative, 1);
    var output =
        new MonitorContext.Output(
            JsonScoreWriter::new, metrics -> metrics.toString().getBytes(UTF_8), 1 << 20);
    MonitorContext.Decoder text =
        new RecordDecoder(null, new Cluster(Map.of(Cluster.SERVERS, "unused")))::json;
    var around = new MonitorContext(rules, "t", text, version -> MODEL, mark::get, output, counts);
    var settings = new Properties();
    settings.put("state.dir", folder.toString());
    driver = new TopologyTestDriver(MonitorTopology.of("t.scores", TOPICS, around), settings);
  }

  @AfterEach
  void stop() {
    driver.close();
  }

  private void put(String topic, String key, String value, long time) {
    driver
        .createInputTopic(topic, new StringSerializer(), new StringSerializer())
        .pipeInput(key, value, time);
  }

  private void score(String id, long time, String more) {
    put(
        "t.scores",
        "any key",
        "{\"eventId\":\"%s\",\"eventTime\":%d,\"version\":1,\"margin\":0.5%s}"
            .formatted(id, time, more),
        0);
  }

  private void label(String id, long time, String value) {
    put(TOPICS.labels(), id, value, time);
  }

  private void pass(long scoresUpTo, long labelsUpTo) {
    mark.set(new Message.Watermark(0, scoresUpTo, labelsUpTo));
    for (int round = 0; round < 3; round++) {
      driver.advanceWallClockTime(Duration.ofSeconds(1));
    }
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

  private List<String> examples() throws IOException {
    return read(TOPICS.examples()).stream()
        .map(example -> example.get("eventId").asText() + "=" + example.get("label"))
        .toList();
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5})
  void theOrderOfArrivalChangesNothing(long seed) throws IOException {
    start(true);
    var arrivals =
        new ArrayList<Runnable>(
            List.of(
                () -> score("a", 1000, ""),
                () -> label("a", 2000, "{\"label\":1}"),
                () -> label("a", 2000, "1"),
                () -> score("b", 1000, ""),
                () -> score("c", 1000, ""),
                () -> label("c", 1001 + WAIT, "yes"),
                () -> label("nobody", 1000, "1"),
                () -> label("d", 1000, "{\"label\":"),
                () -> put("t.scores", "k", "no score", 0)));
    Collections.shuffle(arrivals, new Random(seed));
    arrivals.forEach(Runnable::run);
    pass(100_000, 100_000);

    assertThat(examples()).containsExactlyInAnyOrder("a=1", "b=0", "c=0");
    assertThat(counts.strays)
        .containsExactlyInAnyOrderEntriesOf(
            Map.of("duplicate", 1L, "late", 1L, "orphan", 1L, "unreadable", 1L));
    assertThat(counts.unreadableScores.sum()).isOne();
  }

  @Test
  void aWindowWaitsForItsNegativesAndForABacklogOfScores() throws IOException {
    start(true);
    score("click", 1000, ",\"label\":1");
    score("none", 59_000, "");
    pass(65_000, 65_000);
    assertThat(examples()).containsExactly("click=1");
    assertThat(read(TOPICS.metrics())).isEmpty();

    label("slow", 59_600, "1");
    pass(59_500, 500_000);
    assertThat(read(TOPICS.metrics())).isEmpty();
    score("slow", 59_500, "");
    pass(500_000, 500_000);

    assertThat(examples()).containsExactly("none=0", "slow=1");
    JsonNode window = read(TOPICS.metrics()).get(0);
    assertThat(
            List.of(
                window.get("labelled").asInt(),
                window.get("positives").asInt(),
                window.at("/strayLabels/orphan").asInt()))
        .containsExactly(3, 2, 0);
    assertThat(window.get("logLoss").asDouble())
        .isCloseTo((2 * Math.log1p(Math.exp(-0.5)) + Math.log1p(Math.exp(0.5))) / 3, within(1e-12));
  }

  @Test
  void forFraudAnEventWithNoLabelIsCountedButNotMeasuredAndAShadowHasItsOwnRecord()
      throws IOException {
    start(false);
    score("a", 1000, ",\"flags\":[\"canary\"],\"shadow\":{\"version\":2,\"margin\":-1}");
    score("b", 1000, "");
    label("a", 500, "{\"label\":0,\"weight\":3}");
    pass(100_000, 100_000);

    assertThat(read(TOPICS.examples()))
        .singleElement()
        .matches(example -> example.get("weight").asDouble() == 3);
    assertThat(read(TOPICS.metrics()))
        .extracting(
            window ->
                Stream.of("version", "scored", "labelled", "canary", "shadow")
                    .map(field -> window.get(field).asInt())
                    .toList())
        .containsExactly(List.of(1, 2, 1, 1, 0), List.of(2, 1, 1, 0, 1));
  }

  @Test
  void nothingIsKeptPastTheWaits() {
    start(true);
    for (int id = 0; id < 50; id++) {
      score("e" + id, 1000L * id, "");
      label("e" + 2 * id, 1000L * id, "1");
    }
    pass(500_000, 500_000);

    try (var entries = driver.getKeyValueStore(LabelJoin.STORE).all()) {
      assertThat(entries).toIterable().as("only the mark").hasSize(1);
    }
  }
}
