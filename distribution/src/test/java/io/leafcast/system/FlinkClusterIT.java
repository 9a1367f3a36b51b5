package io.leafcast.system;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.kafka.internal.offsets.Offsets;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.jar.JarFile;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The job jar on a standalone cluster. */
@Timeout(600)
@Tag("slow")
class FlinkClusterIT extends OnABroker {

  private static final String FIXTURE_TOPIC_ID = "U6g4X4a8RAatutsPg9Gsbw";

  private static FlinkCluster cluster;

  @BeforeAll
  static void start(@TempDir Path folder) throws IOException {

    cluster = new FlinkCluster(folder);
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  @BeforeEach
  void publish() {
    site.publish();
  }

  @Override
  Map<String, String> kafkaSettings() {
    return Map.of("ssl.key.password", "s3cret");
  }

  @Test
  void theJobJarHoldsNoRuntimeBrokerOrTrainer() throws IOException {
    try (var jar = new JarFile(FlinkCluster.JOB_JAR.toFile())) {
      assertThat(jar.stream().map(Object::toString))
          .contains("io/leafcast/scorer/flink/internal/JobMain.class")
          .noneMatch(
              name ->
                  name.matches(
                      "(org/apache/(flink/(runtime|api|core)|spark|kafka/streams)|org/eclipse/jetty|kafka/server|scala|ml/dmlc)/.+class"));
    }
  }

  @Test
  void swapsStopsWithASavepointAndResumesAtAnotherParallelism() throws Exception {
    String first = cluster.run("-p", 1, FlinkCluster.JOB_JAR, site.flags());
    site.send(40);
    site.awaitScores();
    site.sendDuring(site::publish);
    site.awaitScores();
    assertMetric(first, "liveVersion", 2);
    assertMetric(first, "scored", site.sentCount());

    var savepoint = new AtomicReference<String>();
    site.sendDuring(() -> savepoint.set(cluster.stopByCommand(first)));
    Map<String, ?> resume =
        Map.of("programArgsList", site.flags(), "parallelism", 3, "savepointPath", savepoint.get());
    String second =
        cluster.post("/jars/" + cluster.upload() + "/run", resume).get("jobid").asText();
    site.sendDuring(() -> site.rollBackTo(1));
    site.awaitScores();

    assertThat(cluster.get("/jobs/" + second).get("vertices"))
        .singleElement()
        .matches(chain -> chain.get("parallelism").asInt() == 3);
    assertThat(cluster.restores(second)).isOne();
    cluster.stop(second);
    site.assertScoredOnceByTheRule();
    assertThat(cluster.logs()).contains("Scorer").doesNotContain("s3cret");
  }

  @Test
  void theCommandSubmitsOnceAndRefusesASecondJob() throws Exception {
    List<String> submit =
        Child.words("score", site.flags(), "--engine", "flink", "--flink-url", cluster.url);
    String job = Commands.run(submit).strip();
    site.send(20);
    site.awaitScores();

    assertThat(cluster.get("/jobs/" + job + "/checkpoints/config").get("interval").asInt())
        .as("the cluster's own")
        .isEqualTo(900);
    assertThat(Commands.attempt(submit).err()).contains("is already running there, as job " + job);
    String savepoint = cluster.stop(job);
    site.send(20);
    String resumed =
        Commands.run(submit, "--from-savepoint", savepoint, "--parallelism", 2).strip();
    site.awaitScores();
    cluster.stop(resumed);
    site.assertScoredOnceByTheRule();
  }

  @Test
  void aJobStandsByForAnotherAndAnOldSavepointRepeatsNothing() throws Exception {
    String first = cluster.run("-p", 2, FlinkCluster.JOB_JAR, site.flags());
    site.send(20);
    site.awaitScores();
    String standby = cluster.run("-p", 1, FlinkCluster.JOB_JAR, site.flags());
    Site.patiently()
        .until(
            () -> cluster.logs().contains("leafcast-" + site.name + " is held by another process"));

    var savepoint = new AtomicReference<String>();
    site.sendDuring(() -> savepoint.set(cluster.stop(first)));
    site.awaitScores();
    cluster.stop(standby);
    site.send(20);
    String resumed =
        cluster.run("-p", 3, "-s", savepoint.get(), FlinkCluster.JOB_JAR, site.flags());
    site.awaitScores();
    cluster.stop(resumed);

    site.assertScoredOnceByTheRule();
  }

  @Test
  void threadsClassesAndHeapLevelOffOverTwentyJobs() throws Exception {
    var footprints = new ArrayList<List<Long>>();
    var threads = new ArrayList<String>();
    for (int job = 1; job <= 20; job++) {
      site.send(4);
      Commands.run(
          "score",
          site.flags(),
          "--engine",
          "flink",
          "--flink-url",
          cluster.url,
          "--until",
          System.currentTimeMillis());
      if (job == 5) {
        footprints.add(cluster.footprint());
        threads.addAll(cluster.threads());
      }
    }

    // One job's classes are over 1,500, so fifteen leaked jobs could not hide in these margins.
    List<Long> early = footprints.get(0);
    Site.patiently()
        .untilAsserted(
            () -> {
              List<Long> late = cluster.footprint();
              assertThat(cluster.threads()).hasSizeLessThan(threads.size() + 5);
              assertThat(late.get(0)).as("classes").isLessThan(early.get(0) + 3000);
              assertThat(late.get(1)).as("heap").isLessThan(early.get(1) + (20 << 20));
            });
  }

  @Test
  void aJobCountsTheEventsThatRetentionRemoved() throws Exception {
    site.send(4);
    site.scoreAll("kafka-streams");
    site.send(20);
    var first = new TopicPartition(site.topics.events(), 0);
    try (Admin admin = site.cluster.admin()) {
      admin.deleteRecords(Map.of(first, RecordsToDelete.beforeOffset(4))).all().get();
    }

    String job = cluster.run("-p", 2, FlinkCluster.JOB_JAR, site.flags());

    site.awaitCount(site.topics.scores(), 21);
    assertMetric(job, "lostEvents", 3);
    assertMetric(job, "backlogEvents", 0);
    assertThat(cluster.logs()).contains("Retention removed up to 3 events");
    cluster.stop(job);
  }

  /**
   * The fixture was taken on the topic fixture.events, after 10 events in each of 4 partitions. No
   * broker can be given that topic's id, so the test writes the new topic's into a copy.
   */
  @Test
  void aSavepointOfFormat2IsResumedOnItsOwnTopicAlone() throws Exception {
    try (var fixed = new Site("fixture", site.cluster.settings(), site.folder, topics -> {});
        var events = new Offsets(site.cluster, fixed.topics.events());
        InputStream fixture = getClass().getResourceAsStream("/formats/savepoint-2")) {
      fixed.publish();
      fixed.send(48);
      String stored = new String(fixture.readAllBytes(), ISO_8859_1);
      Path metadata = site.folder.resolve("_metadata");
      List<String> resume =
          Child.words(
              List.of("score", fixed.flags(), "--engine=flink", "--flink-url", cluster.url),
              List.of("--from-savepoint", metadata.toUri()));

      Files.writeString(metadata, stored, ISO_8859_1);
      cluster.awaitState(Commands.run(resume).strip(), "FAILED");
      assertThat(cluster.logs()).contains("fixture.events was deleted and made anew");

      Files.writeString(metadata, stored.replace(FIXTURE_TOPIC_ID, events.topicId()), ISO_8859_1);
      String job = Commands.run(resume).strip();
      fixed.awaitCount(fixed.topics.scores(), 8);
      cluster.stop(job);
      assertThat(fixed.scores(fixed.topics.scores()).keySet())
          .hasSize(8)
          .allMatch(id -> id.matches(".*-1[01]"));
    }
  }

  @Test
  void aCheckpointOfFormat1IsCommittedAndResumed() throws Exception {
    try (var checkpoint = new Format1Checkpoint(site.cluster.settings(), site.folder)) {
      Site old = checkpoint.site;
      checkpoint.openTransaction(Duration.ofMinutes(14));

      String job =
          cluster.run("-p", 2, "-s", checkpoint.folder.toUri(), FlinkCluster.JOB_JAR, old.flags());
      old.sendDuring(old::publish);
      old.awaitScores();

      assertThat(cluster.restores(job)).isOne();
      cluster.stop(job);
      old.assertScoredOnceByTheRule();
    }
  }

  private static void assertMetric(String job, String name, int expected) throws Exception {
    String chain = cluster.get("/jobs/" + job).at("/vertices/0/id").asText();
    String path =
        "/jobs/%s/vertices/%s/metrics?get=0.Scorer.leafcast.%s".formatted(job, chain, name);
    Site.patiently()
        .untilAsserted(
            () -> assertThat(cluster.get(path).at("/0/value").asInt()).isEqualTo(expected));
  }

  @Test
  void enrichRunsAsAJobAndResumesFromASavepointAtAnotherParallelism() throws Exception {
    var history = new HistorySite(site);
    Path model = history.modelFile(HistorySite.TWO_KEYS);
    String first = cluster.run("-p", 1, FlinkCluster.JOB_JAR, "enrich", model, site.flags());
    history.send(300, event -> event % 3);
    history.awaitEnriched();
    String savepoint = cluster.stopByCommand(first, "--type", "native");
    history.send(300, event -> event % 3);

    String second =
        Commands.run(
                "enrich",
                model,
                site.flags(),
                "--engine",
                "flink",
                "--flink-url",
                cluster.url,
                "--from-savepoint",
                savepoint,
                "--parallelism",
                2)
            .strip();
    history.awaitEnriched();
    cluster.stopByCommand(second, "--type", "native");
    history.assertEnrichedOnce(HistorySite.TWO_KEYS);
  }
}
