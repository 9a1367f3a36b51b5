package io.leafcast.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.offsets.TopicReader;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.model.Model;
import io.leafcast.model.Prediction;
import io.leafcast.model.Scorer;
import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.RandomModels;
import io.leafcast.modeltopic.internal.publish.Publisher;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.header.Header;
import org.awaitility.core.ConditionFactory;

/** One name on a broker: its topics, its models, and what a test does with them. */
final class Site implements AutoCloseable {
  private static final AtomicInteger NAMES = new AtomicInteger();

  final String name;
  final Topics topics;
  final Cluster cluster;
  final Path folder;

  private final Path config;
  private final List<Path> versions = new CopyOnWriteArrayList<>();
  private final List<Integer> releasedVersions = new CopyOnWriteArrayList<>();
  private final Map<String, byte[]> sent = new ConcurrentHashMap<>();
  private final SplittableRandom random = new SplittableRandom(1);
  private final KafkaProducer<byte[], byte[]> producer;

  Site(String bootstrapServers, Path folder) throws IOException {
    this(Map.of("bootstrap.servers", bootstrapServers), folder);
  }

  Site(Map<String, String> kafka, Path folder) throws IOException {
    this(kafka, folder, topics -> {});
  }

  /** {@code creator} may create any of the topics, as an operator would. */
  Site(Map<String, String> kafka, Path folder, Consumer<Topics> creator) throws IOException {
    this("site" + NAMES.incrementAndGet(), kafka, folder, creator);
  }

  Site(String name, Map<String, String> kafka, Path folder, Consumer<Topics> creator)
      throws IOException {
    this.name = name;
    topics = Topics.named(name);
    creator.accept(topics);
    this.folder = folder;
    cluster = new Cluster(kafka);
    config = folder.resolve(name + ".properties");
    Files.write(config, kafka.entrySet().stream().map(Object::toString).toList());
    TopicSetup.prepare(cluster, topics);
    producer = cluster.producer(Map.of("max.request.size", "20000000"));
  }

  static ConditionFactory patiently() {
    return await().atMost(Child.PATIENCE).pollInSameThread();
  }

  List<String> flags() {
    return List.of("--name", name, "--kafka-config", config.toString());
  }

  List<String> score(String engine, Object... more) {
    return Child.words(
        "score",
        flags(),
        "--engine",
        engine,
        "--state-dir",
        folder.resolve("state"),
        Child.words(more));
  }

  /** Starts a scorer as a process, with the state folder of this name. */
  Child startScorer(String engine, String state, Object... more) throws IOException {
    return Child.leafcast(
        folder,
        "score",
        flags(),
        "--engine",
        engine,
        "--state-dir",
        folder.resolve(state),
        Child.words(more));
  }

  /** Starts a whole pipeline as a process, on any port. */
  Child startPipeline(String engine, String state, Object... more) throws IOException {
    return Child.leafcast(
        folder,
        "run",
        flags(),
        "--engine",
        engine,
        "--port=0",
        "--state-dir",
        folder.resolve(state),
        Child.words(more));
  }

  /** Starts a monitor as a process, on any port. */
  Child startMonitor(String state, Object... more) throws IOException {
    return Child.leafcast(
        folder,
        "monitor",
        flags(),
        "--port=0",
        "--state-dir",
        folder.resolve(state),
        Child.words(more));
  }

  /**
   * Releases learnt versions on a version's trees, as a learner would, and waits until the last is
   * live.
   */
  void learnVersions(int parent, int count) {
    try (var publisher = new Publisher(cluster, topics)) {
      LinearLayer layer = publisher.model(parent).linear();
      for (int learnt = 0; learnt < count; learnt++) {
        publisher
            .publishWeights(parent, layer, learnt, publisher.history().releases().size())
            .orElseThrow();
      }
      Publisher.awaitEffect();
    }
  }

  /** Scores every event so far, and returns. */
  void scoreAll(String engine, Object... more) {
    Commands.run(score(engine, more), "--until", System.currentTimeMillis() + 1);
  }

  /** Publishes a new random model, and waits until it is live. */
  void publish() {
    publish(RandomModels.of(versions.size(), 20, 5));
  }

  void publish(ModelDefinition model, Object... more) {
    Path file = folder.resolve(name + "-" + (versions.size() + 1) + ".avro");
    new Model(model).save(file);
    versions.add(file);
    releasedVersions.add(versions.size());
    Commands.run("publish", file, flags(), Child.words(more));
  }

  /** Has the release publish a stored random model, since it cannot read today's format. */
  void publishWith(ReleasedBuild released) throws IOException, InterruptedException {
    Path file = Commands.ROOT.resolve("model/src/test/resources/formats/model-2.avro");
    versions.add(file);
    releasedVersions.add(versions.size());
    released.leafcast(folder, "publish", file, flags()).succeed();
  }

  void rollBackTo(int version) {
    releasedVersions.add(version);
    Commands.run("models", "rollback", flags());
  }

  Path modelFile(int version) {
    return versions.get(version - 1);
  }

  /** Sends random JSON events, in turn to each of the four partitions. */
  synchronized void send(int count) throws Exception {
    var pending = new LinkedHashMap<Future<RecordMetadata>, byte[]>();
    for (int i = 0; i < count; i++) {
      byte[] event = Commands.JSON.writeValueAsBytes(RandomModels.event(random));
      pending.put(producer.send(new ProducerRecord<>(topics.events(), i % 4, null, event)), event);
    }
    for (var event : pending.entrySet()) {
      sent.put(id(event.getKey().get()), event.getValue());
    }
  }

  /** Sends any bytes to partition 0, and returns the event's id. */
  String send(byte[] value, Header... headers) throws Exception {
    byte[] key = "key".getBytes(UTF_8);
    return id(
        producer
            .send(new ProducerRecord<>(topics.events(), 0, key, value, List.of(headers)))
            .get());
  }

  Future<RecordMetadata> send(String topic, Long time, String key, String value) {
    return producer.send(
        new ProducerRecord<>(
            topic, null, time, key == null ? null : key.getBytes(UTF_8), value.getBytes(UTF_8)));
  }

  /** What {@code tail} prints of a topic. */
  Future<RecordMetadata> send(ProducerRecord<byte[], byte[]> record) {
    return producer.send(record);
  }

  List<JsonNode> tail(String which) {
    return Commands.jsonLines(
        Commands.run("tail", which, flags(), "--until", System.currentTimeMillis() + 1));
  }

  void sendInOneBatch(byte[]... values) {
    try (var batching = cluster.producer(Map.of("linger.ms", "60000"))) {
      Stream.of(values)
          .forEach(value -> batching.send(new ProducerRecord<>(topics.events(), 0, null, value)));
    }
  }

  /** Keeps events flowing while the action runs, and a little after. */
  void sendDuring(Runnable action) throws Exception {
    CompletableFuture<Void> running = CompletableFuture.runAsync(action);
    patiently()
        .pollInterval(Duration.ofMillis(20))
        .until(
            () -> {
              send(8);
              return running.isDone();
            });
    running.get();
    send(8);
  }

  void allowLargeEvents() throws Exception {
    alter(topics.events(), Map.of("max.message.bytes", "16000000"));
  }

  void alter(String topic, Map<String, String> settings) throws Exception {
    List<AlterConfigOp> changes =
        settings.entrySet().stream()
            .map(
                each ->
                    new AlterConfigOp(
                        new ConfigEntry(each.getKey(), each.getValue()), AlterConfigOp.OpType.SET))
            .toList();
    var resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    try (Admin admin = cluster.admin()) {
      admin.incrementalAlterConfigs(Map.of(resource, changes)).all().get();
      patiently()
          .until(
              () -> {
                var config = admin.describeConfigs(List.of(resource)).all().get().get(resource);
                return settings.keySet().stream()
                    .allMatch(name -> settings.get(name).equals(config.get(name).value()));
              });
    }
  }

  void flush() {
    producer.flush();
  }

  int sentCount() {
    return sent.size();
  }

  /** Waits until the topic has that many committed records. */
  void awaitCount(String topic, int count) throws InterruptedException {
    var seen = new AtomicInteger();
    try (var reader = new TopicReader(cluster, topic, null, null)) {
      patiently()
          .pollInterval(Duration.ofMillis(1))
          .until(() -> seen.addAndGet(reader.poll().size()) >= count);
    }
  }

  void awaitScores() throws InterruptedException {
    awaitCount(topics.scores(), sentCount());
  }

  /** All that a {@code read_committed} consumer sees. */
  List<ConsumerRecord<byte[], byte[]>> read(String topic) throws InterruptedException {
    var records = new ArrayList<ConsumerRecord<byte[], byte[]>>();
    try (var reader = new TopicReader(cluster, topic, null, Instant.now().plusMillis(1))) {
      patiently()
          .pollInterval(Duration.ofMillis(1))
          .until(
              () -> {
                records.addAll(reader.poll());
                return reader.isAtEnd();
              });
    }
    return records;
  }

  /** The JSON scores by event id, without their timings. No event may have two. */
  Map<String, JsonNode> scores(String topic) throws InterruptedException {
    var scores = new TreeMap<String, JsonNode>();
    for (ConsumerRecord<byte[], byte[]> record : read(topic)) {
      JsonNode score = Commands.json(record.value());
      ((ObjectNode) score.get("metrics")).remove(List.of("scoringNanos", "lagMillis"));
      assertThat(scores.put(score.get("eventId").asText(), score)).as("a second score").isNull();
    }
    return scores;
  }

  /** Checks that each event sent has one score, that of the version that the swap rule names. */
  Map<String, JsonNode> assertScoredOnceByTheRule() throws Exception {
    Map<String, JsonNode> scores = scores(topics.scores());
    assertThat(scores.size()).isEqualTo(sent.size());
    List<Long> effective = releaseTimes();
    List<Scorer> scorers = versions.stream().map(file -> Model.load(file).newScorer()).toList();
    for (ConsumerRecord<byte[], byte[]> event : read(topics.events())) {
      JsonNode score = scores.get(event.topic() + "-" + event.partition() + "-" + event.offset());
      int release =
          (int) Math.max(1, effective.stream().filter(time -> time <= event.timestamp()).count());
      int version = releasedVersions.get(release - 1);
      @SuppressWarnings("unchecked")
      Prediction expected =
          scorers.get(version - 1).score(Commands.JSON.readValue(event.value(), Map.class));
      assertThat(
              List.of(
                  score.get("release").asInt(),
                  score.get("version").asInt(),
                  score.get("probability").asDouble()))
          .isEqualTo(List.of(release, version, expected.probability()));
      assertThat(score.get("leaves")).isEqualTo(Commands.JSON.valueToTree(expected.leaves()));
    }
    return scores;
  }

  @Override
  public void close() {
    producer.close(Duration.ZERO);
  }

  /** Two seconds after the broker stamped each release. */
  private List<Long> releaseTimes() throws InterruptedException {
    List<Long> times =
        read(topics.models()).stream()
            .filter(entry -> new String(entry.key(), UTF_8).startsWith("release"))
            .map(entry -> entry.timestamp() + 2000)
            .toList();
    assertThat(times).hasSameSizeAs(releasedVersions);
    return times;
  }

  private static String id(RecordMetadata written) {
    return written.topic() + "-" + written.partition() + "-" + written.offset();
  }
}
