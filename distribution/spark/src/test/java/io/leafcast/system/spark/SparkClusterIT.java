package io.leafcast.system.spark;

import static io.leafcast.system.spark.Processes.ROOT;
import static io.leafcast.system.spark.Processes.words;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.leafcast.broker.internal.EmbeddedBroker;
import io.leafcast.cli.internal.Leafcast;
import io.leafcast.data.internal.sample.ClickStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileUtil;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The packed job on two executor JVMs, between a real HDFS and a real broker. */
@Tag("slow")
class SparkClusterIT {
  private static final String CLUSTER = "local-cluster[2,1,1024]";
  private static final String QUICK_JVM = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC";
  private static final List<String> ON_CLUSTER =
      List.of(
          "--master=" + CLUSTER,
          "--conf=spark.executor.extraJavaOptions=" + QUICK_JVM,
          "--conf=spark.scheduler.minRegisteredResourcesRatio=1",
          "--conf=spark.cores.max=2");
  private static final List<String> BRIEFLY =
      List.of(
          "--label=clicked --ignore=id --rounds=5 --depth=3 --validation-share=0 --iterations=5"
              .split(" "));
  private static final int ROWS = 24_000;

  @TempDir static Path folder;
  private static Path home;
  private static MiniDFSCluster hdfs;
  private static EmbeddedBroker broker;

  @BeforeAll
  static void start() throws Exception {
    home = Files.createDirectory(folder.resolve("leafcast"));
    for (String archives : List.of("distribution/target", "distribution/spark/target")) {
      try (Stream<Path> files = Files.list(ROOT.resolve(archives))) {
        Path archive =
            files
                .filter(file -> file.toString().matches(".*\\.tar(\\.gz)?"))
                .findAny()
                .orElseThrow();
        run(List.of("tar", "-xf", archive, "-C", home, "--strip-components=1"));
      }
    }
    // By this file, Spark's workers tell a release from a checkout.
    Files.createFile(home.resolve("spark/RELEASE"));
    hdfs = new MiniDFSCluster.Builder(new Configuration(), folder.resolve("hdfs").toFile()).build();
    broker = EmbeddedBroker.start(folder.resolve("broker"), 0);
    ClickStream.write(folder.resolve("clicks.csv"), 1, ROWS, false);
    sql(
        "copy (select *, row_number() over () as id, 20260101 + row_number() over () %% 3 as ds from '%s/clicks.csv') to '%1$s/clicks' (format parquet, partition_by ds)"
            .formatted(folder));
    hdfs.getFileSystem()
        .copyFromLocalFile(
            new org.apache.hadoop.fs.Path(folder + "/clicks"),
            new org.apache.hadoop.fs.Path("/clicks"));
  }

  @AfterAll
  static void stop() {
    broker.close();
    hdfs.shutdown();
  }

  /** One engine goes through the launcher, and the other through spark-submit's own class. */
  @ParameterizedTest
  @ValueSource(strings = {"spark-gbt", "spark-xgboost"})
  void theStreamScoresAsSparkDoes(String engine) throws Exception {
    List<Object> leafcast =
        engine.equals("spark-gbt") ? List.of(home.resolve("bin/leafcast")) : sparkSubmit();
    List<Object> kafka =
        List.of("--name", engine, "--bootstrap-servers", broker.bootstrapServers());
    String root = hdfs.getURI().toString();
    String model = root + "/models/" + engine;

    String trained =
        run(
            leafcast,
            List.of("train", root + "/clicks", "--engine", engine, "--out", model, "--publish"),
            BRIEFLY,
            ON_CLUSTER,
            kafka);
    run(
        leafcast,
        List.of(
            "predict",
            model,
            root + "/clicks",
            "--engine",
            "spark",
            "--partition",
            "ds>=20260102",
            "--id-field",
            "id",
            "--out",
            root + "/scores/" + engine,
            "--partition-by",
            "ds"),
        engine.equals("spark-gbt") ? ON_CLUSTER : List.of("--master", "local[2]"));

    assertThat(trained).contains("Read 24,000 rows", "column ds dates a partition", "GBDT+LR");
    Path scores = folder.resolve(engine);
    FileUtil.copy(
        hdfs.getFileSystem(),
        new org.apache.hadoop.fs.Path("/scores/" + engine),
        scores.toFile(),
        false,
        new Configuration());
    List<String> onSpark =
        sql("select eventId, probability, leaves::varchar from '" + scores + "/ds=*/*.parquet'");
    assertThat(onSpark).hasSize(ROWS * 2 / 3);
    assertThat(new TreeSet<>(streamed(engine, kafka))).isEqualTo(new TreeSet<>(onSpark));
    assertThat(
            sql(
                "select distinct executor from (select regexp_extract(file, 'app-[^/]*/([0-9]+)/',"
                    + " 1) as executor from glob('"
                    + home
                    + "/spark/work/*/*/stderr')) order by 1"))
        .containsExactly("0", "1");
  }

  /** Sends the same rows as events, scores them on Kafka Streams, and reads the scores. */
  private static List<String> streamed(String name, List<Object> kafka) throws Exception {
    Path events = folder.resolve(name + ".jsonl");
    sql(
        "copy (select * from '"
            + folder
            + "/clicks/*/*.parquet' where ds >= 20260102) to '"
            + events
            + "' (format json)");
    inThisJvm(List.of("send", events), kafka);
    inThisJvm(
        List.of(
            "score", "--until", "now", "--id-field", "id", "--state-dir", folder.resolve("state")),
        kafka);
    var scores = new ArrayList<String>();
    for (String line : inThisJvm(List.of("tail", "--max", ROWS * 2 / 3), kafka).lines().toList()) {
      JsonNode score = new ObjectMapper().readTree(line);
      scores.add(
          score.get("eventId").asText()
              + " "
              + score.get("probability").asDouble()
              + " "
              + score.get("leaves").toString().replace(",", ", "));
    }
    return scores;
  }

  private static List<Object> sparkSubmit() {
    return List.of(
        "java",
        "@" + home.resolve("spark/spark.options"),
        "-XX:TieredStopAtLevel=1",
        "-cp",
        home.resolve("spark/jars/*"),
        "org.apache.spark.deploy.SparkSubmit",
        "--master",
        CLUSTER,
        home.resolve("spark/leafcast-spark-job.jar"));
  }

  private static String inThisJvm(List<Object> command, List<Object> kafka) {
    var out = new StringWriter();
    var err = new StringWriter();
    assertThat(Leafcast.run(new PrintWriter(out), new PrintWriter(err), words(command, kafka)))
        .as(err::toString)
        .isZero();
    return out.toString();
  }

  private static String run(List<?>... command) throws IOException, InterruptedException {
    Map<String, String> environment =
        Map.of(
            "SPARK_HOME",
            home + "/spark",
            "SPARK_SCALA_VERSION",
            "2.12",
            "LEAFCAST_JAVA_OPTS",
            QUICK_JVM);
    return new Processes(folder, environment).run(command);
  }

  /** DuckDB writes and reads the Parquet here, so that Spark is not its own witness. */
  private static List<String> sql(String query) throws SQLException {
    var lines = new ArrayList<String>();
    try (Connection duck = DriverManager.getConnection("jdbc:duckdb:");
        Statement statement = duck.createStatement()) {
      ResultSet rows = statement.execute(query) ? statement.getResultSet() : null;
      while (rows != null && rows.next()) {
        var cells = new StringJoiner(" ");
        for (int column = 1; column <= rows.getMetaData().getColumnCount(); column++) {
          cells.add(String.valueOf(rows.getObject(column)));
        }
        lines.add(cells.toString());
      }
    }
    return lines;
  }
}
