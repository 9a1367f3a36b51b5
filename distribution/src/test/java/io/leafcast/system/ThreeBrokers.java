package io.leafcast.system;

import io.leafcast.kafka.internal.clients.Cluster;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.admin.NewPartitionReassignment;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.TopicPartitionInfo;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;

/**
 * Three brokers, each a process that can be killed or paused, with replication 3 and {@code
 * min.insync.replicas=2}. Each is also a controller.
 */
final class ThreeBrokers implements AutoCloseable {
  static final int COUNT = 3;

  private final Path folder;
  private final int[] ports = new int[COUNT];
  private final Child[] nodes = new Child[COUNT];

  ThreeBrokers(Path folder) throws Exception {
    this.folder = folder;
    var controllers = new ArrayList<String>();
    for (int node = 0; node < COUNT; node++) {
      ports[node] = Commands.freePort();
      controllers.add("127.0.0.1:" + Commands.freePort());
    }
    String clusterId = Uuid.randomUuid().toString();
    try {
      for (int node = 0; node < COUNT; node++) {
        configure(node, controllers, clusterId);
        start(node);
      }
      for (Child node : nodes) {
        node.awaitText("Kafka Server started");
      }
    } catch (Exception | AssertionError failure) {
      close();
      throw failure;
    }
  }

  String bootstrapServers() {
    return IntStream.of(ports)
        .mapToObj(port -> "127.0.0.1:" + port)
        .collect(Collectors.joining(","));
  }

  Child node(int id) {
    return nodes[id];
  }

  void start(int id) throws IOException {
    nodes[id] =
        Child.java(
            folder,
            "-Xmx384m",
            Child.UNVERIFIED,
            "-Dorg.slf4j.simpleLogger.defaultLogLevel=error",
            "-Dorg.slf4j.simpleLogger.log.kafka.server.KafkaRaftServer=info",
            "-cp",
            System.getProperty("java.class.path"),
            "kafka.Kafka",
            folder.resolve(id + ".properties"));
  }

  /** Waits until every replica of the topics is in sync. */
  static void awaitInSync(Site site, String... topics) {
    try (Admin admin = site.cluster.impatientAdmin()) {
      Site.patiently()
          .ignoreExceptions()
          .until(
              () ->
                  Stream.of(topics)
                      .flatMap(topic -> partitions(admin, topic).stream())
                      .allMatch(each -> each.isr().size() == COUNT));
    }
  }

  static List<TopicPartitionInfo> partitions(Admin admin, String topic) {
    return Cluster.await(admin.describeTopics(List.of(topic)).allTopicNames())
        .get(topic)
        .partitions();
  }

  @Override
  public void close() {
    Stream.of(nodes).filter(Objects::nonNull).forEach(Child::close);
  }

  private void configure(int id, List<String> controllers, String clusterId) throws Exception {
    Path data = folder.resolve("broker-" + id);
    Files.writeString(
        folder.resolve(id + ".properties"),
        """
        process.roles=broker,controller
        node.id=%d
        log.dirs=%s
        listeners=PLAINTEXT://127.0.0.1:%d,CONTROLLER://%s
        advertised.listeners=PLAINTEXT://127.0.0.1:%3$d
        controller.listener.names=CONTROLLER
        controller.quorum.voters=%s
        default.replication.factor=3
        min.insync.replicas=2
        offsets.topic.num.partitions=3
        transaction.state.log.num.partitions=3
        group.initial.rebalance.delay.ms=0
        broker.heartbeat.interval.ms=500
        broker.session.timeout.ms=6000
        log.cleaner.dedupe.buffer.size=8388608
        """
            .formatted(
                id,
                data,
                ports[id],
                controllers.get(id),
                IntStream.range(0, COUNT)
                    .mapToObj(node -> node + "@" + controllers.get(node))
                    .collect(Collectors.joining(","))));
    new Formatter()
        .setPrintStream(new PrintStream(OutputStream.nullOutputStream()))
        .setNodeId(id)
        .setClusterId(clusterId)
        .setControllerListenerName("CONTROLLER")
        .setMetadataLogDirectory(data.toString())
        .addDirectory(data.toString())
        .setReleaseVersion(MetadataVersion.latestProduction())
        .run();
  }

  /** Moves every replica off the last broker, but for a follower of one partition. */
  void leaveLastWithOnly(TopicPartition kept) throws Exception {
    try (Admin admin = Admin.create(Map.of(Cluster.SERVERS, bootstrapServers()))) {
      var moves = new HashMap<TopicPartition, Optional<NewPartitionReassignment>>();
      for (String topic :
          admin.listTopics(new ListTopicsOptions().listInternal(true)).names().get()) {
        partitions(admin, topic)
            .forEach(
                each ->
                    moves.put(
                        new TopicPartition(topic, each.partition()),
                        Optional.of(new NewPartitionReassignment(List.of(0, 1)))));
      }
      move(admin, moves);
      move(admin, Map.of(kept, Optional.of(new NewPartitionReassignment(List.of(0, 1, 2)))));
    }
  }

  private static void move(
      Admin admin, Map<TopicPartition, Optional<NewPartitionReassignment>> moves) throws Exception {
    admin.alterPartitionReassignments(moves).all().get();
    Site.patiently()
        .until(() -> admin.listPartitionReassignments().reassignments().get().isEmpty());
  }
}
