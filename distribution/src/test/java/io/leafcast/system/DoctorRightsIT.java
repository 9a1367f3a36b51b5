package io.leafcast.system;

import static io.leafcast.service.internal.diagnosis.Finding.Status.FAILED;
import static io.leafcast.service.internal.diagnosis.Finding.Status.NOT_CHECKED;
import static io.leafcast.service.internal.diagnosis.Finding.Status.PASSED;
import static io.leafcast.service.internal.diagnosis.Finding.Status.WARNING;
import static io.leafcast.system.DoctorIT.examine;
import static io.leafcast.system.DoctorIT.having;
import static io.leafcast.system.DoctorIT.only;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.leafcast.broker.internal.EmbeddedBroker;
import io.leafcast.history.RandomEvents;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.offsets.ApplicationIds;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.service.internal.diagnosis.Blockers;
import io.leafcast.service.internal.diagnosis.Finding;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The doctor for a user who starts with no rights, and whose name a shell would mangle. */
@Tag("slow")
@Timeout(300)
class DoctorRightsIT {
  private static final String USER = "o'neil $HOME";
  private static final String LOGIN =
      "org.apache.kafka.common.security.plain.PlainLoginModule required ";

  private static EmbeddedBroker broker;

  @BeforeAll
  static void startBroker(@TempDir Path folder) {
    broker = secured(folder, Map.of());
    try (var producer = admin(broker).producer(Map.of("transactional.id", "first"));
        Admin admin = admin(broker).admin()) {
      producer.initTransactions();
      Cluster.await(admin.listConsumerGroupOffsets("first").all());
    }
  }

  @AfterAll
  static void stopBroker() {
    broker.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"kafka-streams", "flink"})
  void thePrintedRightsAreEnoughToScoreAndTheDoctorLeavesTheOffsetsAlone(
      String engine, @TempDir Path folder) throws Exception {
    try (var site = new Site(admin(broker).settings(), folder);
        Admin admin = site.cluster.admin()) {
      String id = ApplicationIds.ofScorer(site.name);
      List<Finding> findings = examine(user(broker), site.name);
      Finding lacking = only(findings, "rights", FAILED);
      assertThat(lacking.cure()).hasLineCount(6);
      assertThat(findings)
          .filteredOn(finding -> finding.status() == PASSED)
          .extracting(Finding::check)
          .containsOnly("brokers", "version");
      assertThat(findings.toString()).doesNotContain("s3cret");

      grantAndAwait(site, lacking.cure(), "score");
      site.publish();
      site.send(8);
      Commands.run(
          "score",
          "--name",
          site.name,
          "--kafka-config",
          file(user(broker), folder),
          "--engine",
          engine,
          "--state-dir",
          folder.resolve("state"),
          "--until",
          System.currentTimeMillis() + 1);
      var committed = admin.listConsumerGroupOffsets(id).partitionsToOffsetAndMetadata().get();

      assertThat(examine(user(broker), site.name)).noneMatch(Finding::isFailure);
      assertThat(admin.listConsumerGroupOffsets(id).partitionsToOffsetAndMetadata().get())
          .isNotEmpty()
          .isEqualTo(committed);
      site.assertScoredOnceByTheRule();
    }
  }

  @Test
  void thePrintedRightsAreEnoughToMonitor(@TempDir Path folder) throws Exception {
    try (var site = new Site(admin(broker).settings(), folder)) {
      TopicSetup.prepareFeedback(site.cluster, site.topics);
      Cures.apply(cureFor("monitor", site), site.cluster, folder);
      site.publish();
      site.send(8);
      site.scoreAll("kafka-streams");

      try (Child monitor =
          Child.leafcast(
              folder,
              "monitor",
              "--name",
              site.name,
              "--kafka-config",
              file(user(broker), folder),
              "--port",
              0,
              "--label-wait",
              "1s",
              "--window",
              "1s",
              "--state-dir",
              folder.resolve("monitor"))) {
        monitor.awaitText("Joining");
        site.awaitCount(site.topics.examples(), 8);
        site.awaitCount(site.topics.metrics(), 1);
        assertThat(monitor.terminate().exitCode()).isZero();
        assertThat(monitor.err()).doesNotContainIgnoringCase("authoriz");
      }
    }
  }

  @Test
  void thePrintedRightsAreEnoughToEnrichAndServeAndWithTheOthersToRun(@TempDir Path folder)
      throws Exception {
    Cluster root = admin(broker);
    try (var site =
        new Site(root.settings(), folder, topics -> TopicSetup.prepare(root, topics, true))) {
      TopicSetup.prepareFeedback(root, site.topics);
      new HistorySite(site);
      Commands.run("settings", "set", "--id-field", "id", "--label-wait", "1s", site.flags());
      site.publish(RandomEvents.model(HistorySite.TWO_KEYS).definition());
      List<String> asUser =
          Child.words(
              "--name", site.name, "--kafka-config", file(user(broker), folder), "--port=0");
      Cures.apply(cureFor("enrich", site), root, folder);
      try (Child enrich =
          Child.leafcast(folder, "enrich", asUser, "--state-dir", folder.resolve("state"))) {
        enrich.awaitText("Enriching");
        site.send("{\"id\":0,\"card\":\"a\"}".getBytes(UTF_8));
        site.awaitCount(site.topics.enriched(), 1);
        Cures.apply(cureFor("serve", site), root, folder);
        assertAnswers(Child.leafcast(folder, "serve", asUser, "--timeout=10s"), 1, () -> {});
        enrich.terminate().succeed();
        assertThat(enrich.err()).doesNotContainIgnoringCase("authoriz");
      }
      Cures.apply(
          only(examine(user(broker), site.name), "rights", FAILED).cure()
              + "\n"
              + cureFor("monitor", site)
              + "\n"
              + cureFor("publish", site),
          root,
          folder);
      assertAnswers(
          Child.leafcast(
              folder, "run", asUser, "--timeout=10s", "--state-dir", folder.resolve("state")),
          2,
          () -> site.awaitCount(site.topics.examples(), 3));
    }
  }

  private static void assertAnswers(Child server, int id, ThrowingCallable meanwhile)
      throws Exception {
    try (server) {
      ScoreClient client = new ScoreClient(server.address()).awaitReady();
      assertThat(
              client
                  .score(Map.of("id", id, "time", RandomEvents.START + id, "card", "a"))
                  .get("margin")
                  .asDouble())
          .isEqualTo(-1 + 0.1 * (id - 1));
      client.post("/v1/labels", Map.of("eventId", id, "label", 1)).ok();
      assertThatCode(meanwhile).doesNotThrowAnyException();
      server.terminate().succeed();
      assertThat(server.err()).doesNotContainIgnoringCase("authoriz");
    }
  }

  @Test
  void describeIsNotTakenForReadOrWrite(@TempDir Path folder) throws Exception {
    try (var site = new Site(admin(broker).settings(), folder)) {
      Finding lacking = only(examine(user(broker), site.name), "rights", FAILED);

      Cures.apply(
          lacking.cure().replaceAll("--operation \\w+", "--operation Describe"),
          site.cluster,
          folder);

      Site.patiently()
          .untilAsserted(
              () -> {
                List<Finding> findings = examine(user(broker), site.name);
                only(findings, "transactions", PASSED);
                assertThat(only(findings, "rights", FAILED)).isEqualTo(lacking);
              });
    }
  }

  @Test
  void theTimeoutAndTheClockAreCheckedWithoutRightsOnTheCluster(@TempDir Path folder)
      throws Exception {
    try (var site = new Site(admin(broker).settings(), folder)) {
      grantAndAwait(site, only(examine(user(broker), site.name), "rights", FAILED).cure(), "score");
      for (Finding unreadable : having(examine(user(broker), site.name), "topics", NOT_CHECKED)) {
        Cures.apply(unreadable.cure(), site.cluster, folder);
      }
      Site.patiently()
          .until(() -> having(examine(user(broker), site.name), "topics", PASSED).size() == 4);
      var settings = new HashMap<>(user(broker).settings());
      settings.put("transaction.timeout.ms", "3600000");
      var findings = new ArrayList<Finding>();

      site.sendDuring(
          () -> findings.addAll(examine(new Cluster(settings), site.name, Duration.ofMinutes(1))));

      assertThat(only(findings, "transactions", FAILED).cure())
          .startsWith("set transaction.max.timeout.ms=3600000");
      assertThat(only(findings, "clock", FAILED).problem())
          .contains("ahead of that of the broker that stamps");
    }
  }

  @Test
  void thePrintedCommandsCreateTheTopicsThatTheUserMayNot(@TempDir Path folder) throws Exception {
    Cures.apply(only(examine(user(broker), "new"), "rights", FAILED).cure(), admin(broker), folder);
    List<Finding> missing =
        Site.patiently()
            .until(
                () -> having(examine(user(broker), "new"), "topics", FAILED),
                found -> found.size() == 4);

    for (Finding topic : missing) {
      Cures.apply(topic.cure(), admin(broker), folder);
    }

    Site.patiently()
        .untilAsserted(
            () ->
                assertThat(having(examine(admin(broker), "new"), "topics", PASSED))
                    .extracting(Finding::problem)
                    .containsExactly(
                        "new.models has one partition, compaction and LogAppendTime",
                        "new.events is stamped by the brokers",
                        "new.scores exists",
                        "new.dead-letters exists"));
  }

  @Test
  void theStockReplicationFactorIsInferredWhereSettingsCannotBeRead(@TempDir Path folder)
      throws Exception {
    try (var stock =
        secured(
            folder.resolve("broker"), Map.of("transaction.state.log.replication.factor", "3"))) {
      Cures.apply(only(examine(user(stock), "own"), "rights", FAILED).cure(), admin(stock), folder);

      Site.patiently()
          .untilAsserted(
              () ->
                  assertThat(Blockers.find(user(stock), Topics.named("other"), "leafcast-own"))
                      .singleElement()
                      .extracting(Finding::problem)
                      .asString()
                      .contains(
                          "settings cannot be read",
                          "has 1 broker",
                          "stock transaction.state.log.replication.factor=3"));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"username=\"admin\" password=\"gu3ss\";", "username=\"admin\" password gu3ss;"})
  void aWrongOrMistypedLoginFailsWithoutThePassword(String options, @TempDir Path folder)
      throws Exception {
    Commands.Result result =
        Commands.attempt("doctor", "--kafka-config", file(client(broker, options), folder));

    assertThat(result.code()).isOne();
    assertThat(result.out() + result.err())
        .contains("correct the sasl and ssl settings")
        .doesNotContain("gu3ss");
  }

  @ParameterizedTest
  @ValueSource(strings = {"publish", "send", "tail", "learn"})
  void thePrintedRightsAreEnoughForEachOtherCommand(String command, @TempDir Path folder)
      throws Exception {
    try (var site = new Site(admin(broker).settings(), folder)) {
      TopicSetup.prepareFeedback(site.cluster, site.topics);
      site.publish();
      site.send(8);
      site.scoreAll("kafka-streams");
      String[] granted =
          command.equals("learn") ? new String[] {"publish", command} : new String[] {command};
      grantAndAwait(site, cureFor(command, site), granted);
      Path rows =
          Files.writeString(folder.resolve("rows.csv"), "n0,n1,n2,n3,c0,c1,c2\n1,2,3,4,v1,v1,v1\n");
      List<String> call =
          switch (command) {
            case "publish" -> Child.words(command, site.modelFile(1));
            case "send" -> Child.words(command, rows);
            case "tail" -> Child.words(command, "scores", "--until=now");
            default ->
                Child.words(command, "--until=now", "--state-dir", folder.resolve("learner"));
          };

      Child run =
          Child.leafcast(
              folder, call, "--name", site.name, "--kafka-config", file(user(broker), folder));

      assertThat(run.succeed().lines().filter(line -> line.contains("probability")))
          .hasSize(command.equals("tail") ? 8 : 0);
      assertThat(run.err()).doesNotContainIgnoringCase("authoriz").doesNotContain("unnoticed");
      if (command.equals("publish")) {
        assertThat(run.err()).contains("settings of " + site.topics.models() + " cannot be read");
      }
    }
  }

  /** Returns the commands that grant what the user lacks for that use, or an empty string. */
  private static String cureFor(String use, Site site) {
    return having(examine(user(broker), site.name), "rights", WARNING).stream()
        .filter(finding -> finding.problem().startsWith("for " + use))
        .map(Finding::cure)
        .collect(Collectors.joining());
  }

  private static void grantAndAwait(Site site, String cure, String... commands) throws Exception {
    Cures.apply(cure, site.cluster, site.folder);
    Site.patiently()
        .untilAsserted(
            () ->
                assertThat(having(examine(user(broker), site.name), "rights", PASSED))
                    .extracting(Finding::problem)
                    .containsExactlyElementsOf(
                        Stream.of(commands).map("this user has the rights for "::concat).toList()));
  }

  private static EmbeddedBroker secured(Path folder, Map<String, String> more) {
    var settings = new HashMap<>(more);
    settings.put("listener.security.protocol.map", "CLIENTS:SASL_PLAINTEXT,CONTROLLER:PLAINTEXT");
    settings.put("sasl.enabled.mechanisms", "PLAIN");
    settings.put("sasl.mechanism.inter.broker.protocol", "PLAIN");
    settings.put(
        "listener.name.clients.plain.sasl.jaas.config",
        LOGIN + "username=admin password=root user_admin=root \"user_" + USER + "\"=s3cret;");
    settings.put(
        "authorizer.class.name", "org.apache.kafka.metadata.authorizer.StandardAuthorizer");
    settings.put("super.users", "User:admin;User:ANONYMOUS");
    return EmbeddedBroker.start(folder, 0, settings);
  }

  private static Cluster admin(EmbeddedBroker on) {
    return client(on, "username=admin password=root;");
  }

  private static Cluster user(EmbeddedBroker on) {
    return client(on, "password=\"s3cret\" username=\"" + USER + "\";");
  }

  private static Cluster client(EmbeddedBroker on, String options) {
    return new Cluster(
        Map.of(
            Cluster.SERVERS,
            on.bootstrapServers(),
            "security.protocol",
            "SASL_PLAINTEXT",
            "sasl.mechanism",
            "PLAIN",
            "sasl.jaas.config",
            LOGIN + options));
  }

  private static Path file(Cluster cluster, Path folder) throws IOException {
    return Files.write(
        folder.resolve("user.properties"),
        cluster.settings().entrySet().stream().map(Object::toString).toList());
  }
}
