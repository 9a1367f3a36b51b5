package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.jar.JarFile;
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
                      "(org/apache/(flink/(runtime|api|core)|spark|kafka/streams)|kafka/server|scala|ml/dmlc)/.+class"));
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
    site.sendDuring(() -> savepoint.set(cluster.stop(first)));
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

  private static void assertMetric(String job, String name, int expected) throws Exception {
    String chain = cluster.get("/jobs/" + job).at("/vertices/0/id").asText();
    String path =
        "/jobs/%s/vertices/%s/metrics?get=0.Scorer.leafcast.%s".formatted(job, chain, name);
    Site.patiently()
        .untilAsserted(
            () -> assertThat(cluster.get(path).at("/0/value").asInt()).isEqualTo(expected));
  }
}
