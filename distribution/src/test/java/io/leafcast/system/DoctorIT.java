package io.leafcast.system;

import static io.leafcast.service.internal.diagnosis.Finding.Status.FAILED;
import static io.leafcast.service.internal.diagnosis.Finding.Status.NOT_CHECKED;
import static io.leafcast.service.internal.diagnosis.Finding.Status.WARNING;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpServer;
import io.leafcast.broker.internal.EmbeddedBroker;
import io.leafcast.cli.internal.doctor.Doctor;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.offsets.ApplicationIds;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.service.internal.diagnosis.Blockers;
import io.leafcast.service.internal.diagnosis.Finding;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The doctor on brokers that let everyone in. */
@Tag("slow")
@Timeout(300)
class DoctorIT extends OnABroker {
  static List<Finding> examine(Cluster cluster, String name) {
    return examine(cluster, name, Duration.ZERO);
  }

  static List<Finding> examine(Cluster cluster, String name, Duration skew) {
    return Doctor.examine(
        Deployment.of(cluster, name),
        ApplicationIds.ofScorer(name),
        Clock.offset(Clock.systemUTC(), skew));
  }

  static List<Finding> having(List<Finding> findings, String check, Finding.Status status) {
    return findings.stream()
        .filter(finding -> finding.check().equals(check) && finding.status() == status)
        .toList();
  }

  static Finding only(List<Finding> findings, String check, Finding.Status status) {
    assertThat(having(findings, check, status)).as("%s", findings).hasSize(1);
    return having(findings, check, status).get(0);
  }

  @Test
  void aHealthyClusterPasses() throws Exception {
    site.publish();
    site.send(4);
    site.scoreAll("kafka-streams");

    JsonNode report = Commands.JSON.readTree(Commands.run("doctor", site.flags(), "--json"));

    assertThat(report.get("ok").asBoolean()).isTrue();
    assertThat(report.get("findings"))
        .filteredOn(finding -> finding.get("status").asText().equals("passed"))
        .extracting(finding -> finding.get("check").asText())
        .containsOnly(
            "brokers",
            "version",
            "replication",
            "offsets",
            "transactions",
            "topics",
            "rights",
            "clock");
    assertThat(report.get("findings"))
        .filteredOn(finding -> !finding.get("status").asText().equals("passed"))
        .extracting(finding -> finding.get("message").asText())
        .containsExactly("no registry is given");
    assertThat(Blockers.find(site.cluster, site.topics, "leafcast-" + site.name)).isEmpty();
  }

  @Test
  void oneBrokerWithStockSettingsFailsByTheirNamesAndGetsNoTopic(@TempDir Path folder)
      throws Exception {
    Map<String, String> stock =
        Map.of(
            "transaction.state.log.replication.factor",
            "3",
            "offsets.topic.replication.factor",
            "3",
            "transaction.max.timeout.ms",
            "60000");
    try (var alone = EmbeddedBroker.start(folder, 0, stock);
        Admin admin = at(alone.bootstrapServers()).admin()) {
      Commands.Result result =
          Commands.attempt("doctor", "--bootstrap-servers", alone.bootstrapServers());

      assertThat(result.code()).isOne();
      assertThat(result.out())
          .contains(
              "transaction.max.timeout.ms=60000 is below the Flink engine's 14 minutes",
              "set transaction.max.timeout.ms=840000",
              "warning: 1, failed: 2");
      assertThat(Blockers.find(at(alone.bootstrapServers()), site.topics, "leafcast-" + site.name))
          .satisfiesExactly(
              offsets ->
                  assertThat(offsets.cure())
                      .startsWith("set offsets.topic.replication.factor=1 in"),
              transactions ->
                  assertThat(transactions.cure())
                      .startsWith(
                          "set transaction.state.log.replication.factor=1 and"
                              + " transaction.state.log.min.isr=1"));
      assertThat(admin.listTopics(new ListTopicsOptions().listInternal(true)).names().get())
          .isEmpty();
    }
  }

  @Test
  void thePrintedCommandsMendTheTopicsSettings() throws Exception {
    create(
        new NewTopic("plain.models", 1, (short) 1),
        new NewTopic("plain.events", 1, (short) 1),
        new NewTopic("plain.scores", 1, (short) 1).configs(Map.of("min.insync.replicas", "2")));

    List<Finding> findings = examine(site.cluster, "plain");

    assertThat(only(findings, "topics", FAILED).problem())
        .isEqualTo(
            "the model topic plain.models has"
                + " cleanup.policy=delete,message.timestamp.type=CreateTime");
    for (Finding finding :
        List.of(
            only(findings, "topics", FAILED),
            only(findings, "topics", WARNING),
            only(findings, "replication", WARNING))) {
      Cures.apply(finding.cure(), site.cluster, site.folder);
    }
    Site.patiently()
        .untilAsserted(
            () ->
                assertThat(examine(site.cluster, "plain"))
                    .extracting(Finding::status)
                    .doesNotContain(FAILED, WARNING));
    assertThat(TopicSetup.prepare(site.cluster, Topics.named("plain")).events().isBrokerStamped())
        .isTrue();
  }

  @Test
  void aModelTopicWithTwoPartitionsFails() throws Exception {
    create(new NewTopic("split.models", 2, (short) 1));

    assertThat(only(examine(site.cluster, "split"), "topics", FAILED).problem())
        .contains("has 2 partitions");
  }

  @Test
  void aSkewedClockFailsInEitherDirection() {
    assertThat(
            only(examine(site.cluster, site.name, Duration.ofMinutes(1)), "clock", FAILED)
                .problem())
        .contains("ahead of that of broker 1");
    assertThat(
            only(examine(site.cluster, site.name, Duration.ofMinutes(-1)), "clock", FAILED)
                .problem())
        .contains("behind that of broker 1");
  }

  @Test
  void aSilentBootstrapAddressBesideAGoodOneIsOnlyAWarning() throws Exception {
    try (var silent = new ServerSocket(0, 8, InetAddress.getLoopbackAddress())) {
      String address = "127.0.0.1:" + silent.getLocalPort();

      assertThat(
              Commands.run(
                  "doctor", "--bootstrap-servers", address + "," + broker.bootstrapServers()))
          .contains(
              "no broker answers at " + address + ": it does not answer in time",
              "warning: 1, failed: 0");
      assertThat(Blockers.find(at(address), site.topics, "leafcast-" + site.name))
          .extracting(Finding::problem)
          .containsExactly("no broker answers at " + address + ": it does not answer in time");
    }
  }

  @Test
  void aWrongAdvertisedAddressIsToldFromABrokerThatIsDown(@TempDir Path folder) throws Exception {
    try (var closed = new Socket()) {
      closed.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
      String address = "127.0.0.1:" + closed.getLocalPort();
      try (var astray =
          EmbeddedBroker.start(folder, 0, Map.of("advertised.listeners", "CLIENTS://" + address))) {
        List<Finding> findings = examine(at(astray.bootstrapServers()), "any");

        assertThat(only(findings, "brokers", FAILED).problem())
            .startsWith("broker 1 advertises " + address + ", but");
        assertThat(only(findings, "brokers", FAILED).cure()).contains("advertised.listeners");
        only(findings, "cluster", NOT_CHECKED);
        assertThat(
                only(
                        examine(
                            at(astray.bootstrapServers() + "," + broker.bootstrapServers()), "any"),
                        "brokers",
                        FAILED)
                    .problem())
            .contains("different clusters");
      }
      assertThat(Blockers.find(at(address), site.topics, "leafcast-" + site.name))
          .extracting(Finding::problem)
          .containsExactly(
              "no broker answers at " + address + ": it refuses or closes the connection");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "404, 40403, 0, answers a lookup",
    "401, 401, 1, (HTTP 401); check basic.auth.user.info"
  })
  void theRegistryIsAskedAndItsPasswordIsNotShown(int status, int error, int exit, String said)
      throws Exception {
    HttpServer registry =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    registry.createContext(
        "/",
        exchange -> {
          byte[] body = ("{\"error_code\":" + error + "}").getBytes(UTF_8);
          exchange.sendResponseHeaders(status, body.length);
          exchange.getResponseBody().write(body);
          exchange.close();
        });
    registry.start();
    try {
      String url = "http://me:s3cret@127.0.0.1:" + registry.getAddress().getPort();

      Commands.Result result = Commands.attempt("doctor", site.flags(), "--schema-registry", url);

      assertThat(result.code()).isEqualTo(exit);
      assertThat(result.out() + result.err()).contains(said).doesNotContain("s3cret");
    } finally {
      registry.stop(0);
    }
  }

  private static Cluster at(String servers) {
    return new Cluster(Map.of(Cluster.SERVERS, servers));
  }

  private void create(NewTopic... topics) throws Exception {
    try (Admin admin = site.cluster.admin()) {
      admin.createTopics(List.of(topics)).all().get();
      List<String> names = Stream.of(topics).map(NewTopic::name).toList();
      Site.patiently().until(() -> admin.listTopics().names().get().containsAll(names));
    }
  }
}
