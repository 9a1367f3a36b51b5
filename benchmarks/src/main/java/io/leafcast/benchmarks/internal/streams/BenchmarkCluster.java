package io.leafcast.benchmarks.internal.streams;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpServer;
import io.leafcast.benchmarks.internal.harness.ChildJvm;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.records.WireFormat;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** A real Kafka broker in a JVM of its own, and a stub schema registry that serves one schema. */
public final class BenchmarkCluster implements AutoCloseable {
  final Path folder;
  public final Cluster cluster;
  private final ChildJvm broker;
  private final HttpServer registry;
  private final Map<String, Long> loaded = new HashMap<>();

  public BenchmarkCluster(Path folder) throws IOException {
    this.folder = folder;
    int port;
    try (var free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    broker =
        ChildJvm.leafcast(
            List.of("-Xmx1g"), "broker", "--port", port, "--dir", folder.resolve("broker"));
    cluster = new Cluster(Map.of(Cluster.SERVERS, "127.0.0.1:" + port));
    try (Admin admin = cluster.admin()) {
      Cluster.await(admin.describeCluster().clusterId());
    }
    byte[] answer =
        new ObjectMapper()
            .writeValueAsBytes(
                Map.of("id", Events.SCHEMA_ID + 1, "schema", Events.SCHEMA.toString()));
    registry = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    registry.createContext(
        "/",
        exchange -> {
          try (exchange) {
            exchange.sendResponseHeaders(200, answer.length);
            exchange.getResponseBody().write(answer);
          }
        });
    registry.start();
  }

  String registry() {
    return "http://127.0.0.1:" + registry.getAddress().getPort();
  }

  /** Tops the topic up to the count of events. */
  @SuppressWarnings("FutureReturnValueIgnored") // A lost event only shortens the backlog.
  void fill(String topic, WireFormat.Format format, long count) throws IOException {
    List<byte[]> events = Events.sample(format);
    try (KafkaProducer<byte[], byte[]> producer =
        cluster.producer(Map.of("batch.size", "262144", "linger.ms", "20"))) {
      for (long event = loaded.getOrDefault(topic, 0L); event < count; event++) {

        producer.send(new ProducerRecord<>(topic, events.get((int) (event % events.size()))));
      }
    }
    loaded.merge(topic, count, Math::max);
  }

  public long bytesOnDisk(String topic) throws IOException {
    try (Stream<Path> files = Files.walk(folder.resolve("broker"))) {
      return files
          .filter(file -> file.toString().matches(".*/" + topic + "-\\d+/\\d+\\.log"))
          .mapToLong(file -> file.toFile().length())
          .sum();
    }
  }

  public void create(String topic, Map<String, String> settings) {
    try (Admin admin = cluster.admin()) {
      Cluster.await(
          admin.createTopics(List.of(new NewTopic(topic, 4, (short) 1).configs(settings))).all());
    }
  }

  /** Makes a topic of one partition. */
  public void createOrdered(String topic) {
    try (Admin admin = cluster.admin()) {
      Cluster.await(admin.createTopics(List.of(new NewTopic(topic, 1, (short) 1))).all());
    }
  }

  public void delete(String topic) {
    try (Admin admin = cluster.admin()) {
      Cluster.await(admin.deleteTopics(List.of(topic)).all());
    }
  }

  @Override
  public void close() throws IOException {
    registry.stop(0);
    broker.close();
  }
}
