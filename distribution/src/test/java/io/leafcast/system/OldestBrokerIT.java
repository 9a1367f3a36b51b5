package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.kafka.common.Uuid;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Everything works on Kafka 3.0, the oldest release that the manual names. */
@Tag("slow")
@Timeout(600)
class OldestBrokerIT {
  @TempDir Path folder;

  @Test
  void bothEnginesScoreAndTakeTurnsAndTheMonitorAndTheLearnerRun() throws Exception {
    int port = Commands.freePort();
    try (Child broker = startBroker(port).awaitText("Kafka Server started");
        var site = new Site("127.0.0.1:" + port, folder)) {
      site.publish();
      Commands.run("doctor", site.flags());
      try (Child flink = site.startScorer("flink", "state")) {
        site.sendDuring(site::publish);
        site.awaitScores();
        site.send(40);
      }
      site.scoreAll("kafka-streams");
      site.assertScoredOnceByTheRule();

      List<String> ofMonitor =
          List.of("--port=0", "--label-wait=1s", "--state-dir=" + folder.resolve("monitor"));
      try (Child monitor =
          Child.leafcast(folder, "monitor", site.flags(), ofMonitor).awaitText("Joining")) {
        site.awaitCount(site.topics.examples(), site.sentCount());
        monitor.terminate().succeed();
      }
      Commands.Result learnt =
          Commands.attempt(
              "learn", site.flags(), "--until=now", "--state-dir", folder.resolve("learner"));
      assertThat(learnt.err()).containsPattern("Stopped: [1-9][\\d,]* examples learnt");
    }
  }

  private Child startBroker(int port) throws Exception {
    Path listed = folder.resolve("classpath");
    Child.of(
            folder,
            List.of("mvn", "-B", "-q", "-f", Commands.ROOT.resolve("config/oldest-broker/pom.xml")),
            "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath",
            "-Dmdep.outputFile=" + listed)
        .succeed();
    String classPath = Files.readString(listed);
    Path settings =
        Files.writeString(
            folder.resolve("broker.properties"),
            """
            process.roles=broker,controller
            node.id=1
            log.dirs=%s
            listeners=PLAINTEXT://127.0.0.1:%d,CONTROLLER://127.0.0.1:%d
            advertised.listeners=PLAINTEXT://127.0.0.1:%2$d
            listener.security.protocol.map=PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT
            controller.listener.names=CONTROLLER
            controller.quorum.voters=1@127.0.0.1:%3$d
            offsets.topic.num.partitions=1
            offsets.topic.replication.factor=1
            transaction.state.log.num.partitions=1
            transaction.state.log.replication.factor=1
            transaction.state.log.min.isr=1
            group.initial.rebalance.delay.ms=0
            """
                .formatted(folder.resolve("data"), port, Commands.freePort()));
    Child.java(
            folder,
            "-cp",
            classPath,
            "kafka.tools.StorageTool",
            "format",
            "--cluster-id=" + Uuid.randomUuid(),
            "--config",
            settings)
        .succeed();
    return Child.java(folder, "-cp", classPath, "kafka.Kafka", settings);
  }
}
