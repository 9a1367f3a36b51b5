package io.leafcast.options.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.LeafcastException;
import io.leafcast.internal.files.AtomicFile;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.kafka.internal.topics.Topic;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.schemas.internal.bytes.Bytes;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where Kafka and the registry are, and which topics are meant. */
public final class KafkaOptions {
  private static final int LARGEST_FILE = 1 << 20;

  @Option(
      names = "--name",
      paramLabel = "NAME",
      defaultValue = "${env:LEAFCAST_NAME:-default}",
      description = "Names the topics: NAME.models, NAME.events and so on. Default: default.")
  String name;

  @Option(
      names = "--bootstrap-servers",
      paramLabel = "HOST:PORT",
      defaultValue = "${env:LEAFCAST_BOOTSTRAP_SERVERS}",
      description = "The brokers. Default: those in --kafka-config, else localhost:9092.")
  @Nullable String servers;

  @Option(
      names = "--kafka-config",
      paramLabel = "FILE",
      defaultValue = "${env:LEAFCAST_KAFKA_CONFIG}",
      description = "Client properties, such as TLS, SASL and the registry's login.")
  @Nullable Path config;

  @Option(
      names = "--schema-registry",
      paramLabel = "URL",
      defaultValue = "${env:LEAFCAST_SCHEMA_REGISTRY}",
      description = "The Schema Registry, for Avro.")
  @Nullable String registry;

  @Option(
      names = "--models-topic",
      paramLabel = "TOPIC",
      defaultValue = "${env:LEAFCAST_MODELS_TOPIC}",
      description = "In place of NAME.models.")
  @Nullable String models;

  @Option(
      names = "--events-topic",
      paramLabel = "TOPIC",
      defaultValue = "${env:LEAFCAST_EVENTS_TOPIC}",
      description = "In place of NAME.events.")
  @Nullable String events;

  @Option(
      names = "--enriched-topic",
      paramLabel = "TOPIC",
      defaultValue = "${env:LEAFCAST_ENRICHED_TOPIC}",
      description = "In place of NAME.enriched.")
  @Nullable String enriched;

  @Option(
      names = "--scores-topic",
      paramLabel = "TOPIC",
      defaultValue = "${env:LEAFCAST_SCORES_TOPIC}",
      description = "In place of NAME.scores.")
  @Nullable String scores;

  @Option(
      names = "--dead-letters-topic",
      paramLabel = "TOPIC",
      defaultValue = "${env:LEAFCAST_DEAD_LETTERS_TOPIC}",
      description = "In place of NAME.dead-letters.")
  @Nullable String deadLetters;

  @Option(
      names = "--labels-topic",
      paramLabel = "TOPIC",
      defaultValue = "${env:LEAFCAST_LABELS_TOPIC}",
      description = "In place of NAME.labels.")
  @Nullable String labels;

  @Option(
      names = "--examples-topic",
      paramLabel = "TOPIC",
      defaultValue = "${env:LEAFCAST_EXAMPLES_TOPIC}",
      description = "In place of NAME.examples.")
  @Nullable String examples;

  @Option(
      names = "--metrics-topic",
      paramLabel = "TOPIC",
      defaultValue = "${env:LEAFCAST_METRICS_TOPIC}",
      description = "In place of NAME.metrics.")
  @Nullable String metrics;

  private @Nullable Cluster cluster;

  public Cluster cluster() {
    if (cluster == null) {
      cluster = configured().withoutSilentAddresses();
    }
    return cluster;
  }

  private Cluster configured() {
    Map<String, String> settings = config == null ? new HashMap<>() : read(config);
    if (servers != null) {
      settings.put(Cluster.SERVERS, servers);
    }
    settings.putIfAbsent(Cluster.SERVERS, "localhost:9092");
    return new Cluster(settings);
  }

  public Topics topics() {
    var given = new EnumMap<Topic, @Nullable String>(Topic.class);
    given.put(Topic.MODELS, models);
    given.put(Topic.EVENTS, events);
    given.put(Topic.ENRICHED, enriched);
    given.put(Topic.SCORES, scores);
    given.put(Topic.DEAD_LETTERS, deadLetters);
    given.put(Topic.LABELS, labels);
    given.put(Topic.EXAMPLES, examples);
    given.put(Topic.METRICS, metrics);
    given.values().removeIf(Objects::isNull);
    return new Topics(name, given, false);
  }

  public @Nullable String schemaRegistry() {
    return registry == null || registry.isBlank() ? null : registry;
  }

  /** The cluster, the registry and every topic of the name. */
  public Deployment deployment() {
    return new Deployment(cluster(), schemaRegistry(), topics());
  }

  /** The same with every bootstrap address that was given, silent or not. */
  public Deployment deploymentAsGiven() {
    return new Deployment(configured(), schemaRegistry(), topics());
  }

  private static Map<String, String> read(Path file) {
    var properties = new Properties();
    try (InputStream in = Files.newInputStream(file)) {
      properties.load(new StringReader(text(in.readNBytes(LARGEST_FILE + 1))));
    } catch (IOException failure) {
      throw new LeafcastException(
          "cannot read --kafka-config " + file + ": " + AtomicFile.reason(failure), failure);
    } catch (IllegalArgumentException badEscape) {
      throw new LeafcastException(
          file + " has a backslash that is no escape; write it as two", badEscape);
    }
    var settings = new HashMap<String, String>();
    properties
        .stringPropertyNames()
        .forEach(key -> settings.put(key, properties.getProperty(key).strip()));
    return settings;
  }

  /**
   * Decodes a properties file as UTF-16 if it has a byte order mark, as UTF-8 if that is valid, and
   * otherwise as Latin-1, as Kafka's own tools do.
   */
  private static String text(byte[] bytes) throws IOException {
    if (bytes.length > LARGEST_FILE) {
      throw new IOException("it is larger than 1 MiB, so it is no file of properties");
    }
    if (bytes.length > 1 && (bytes[0] & bytes[1] & 0xfe) == 0xfe) {
      return new String(bytes, StandardCharsets.UTF_16);
    }
    if (new String(bytes, StandardCharsets.ISO_8859_1).indexOf(0) >= 0) {
      throw new IOException("it is not text; give a file of name=value lines in UTF-8");
    }
    return new String(bytes, Bytes.isText(bytes) ? UTF_8 : StandardCharsets.ISO_8859_1)
        .replace("\uFEFF", "");
  }
}
