package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.data.PublicData;
import io.leafcast.data.internal.sample.ClickStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.opentest4j.TestAbortedException;

/** The first five minutes, from the unpacked tar.gz. */
@Timeout(600)
class DemoIT {
  private static final Pattern ROW =
      Pattern.compile(
          "(?m)^ *(\\d) +(\\d) +([a-z ]*?) +([\\d,]+) +[\\d.]+ +[\\d.]+ +([\\d.]+) +([\\d.]+)");

  private static Path command;

  @TempDir Path folder;

  @BeforeAll
  static void unpack() throws Exception {
    command = Distribution.command();
  }

  /** Runs the demo, and returns each row's version, normalized entropy and calibration. */
  private List<double[]> demo(Object... options) throws Exception {
    Path scratch = Files.createDirectory(folder.resolve("tmp"));
    Map<String, String> environment =
        Map.of(
            "LEAFCAST_JAVA_OPTS",
            "-XX:TieredStopAtLevel=1 -Djava.io.tmpdir=" + scratch,
            "HOME",
            scratch.toString());
    Child demo = new Child(folder, environment, Child.words(command, "demo", Child.words(options)));
    String out = demo.succeed();

    assertThat(out + demo.err())
        .doesNotContain("WARN", "INFO", "SLF4J", "Exception")
        .hasSizeLessThan(8000);
    assertThat(out).contains("each has exactly one score", "for the canary", "The learner read");
    assertThat(out.contains("Promoting version 2"))
        .isEqualTo(out.contains("for the canary: better"));
    assertThat(out).contains("as the canary", "after the rollback", "1 is right");
    assertThat(Pattern.compile("(?m)^\\d\\. .*\\R   [A-Z]").matcher(out).results())
        .as("each step says what it shows")
        .hasSize(8);
    assertThat(scratch).isEmptyDirectory();
    return ROW.matcher(out)
        .results()
        .map(
            row ->
                new double[] {
                  Double.parseDouble(row.group(2)),
                  Double.parseDouble(row.group(5)),
                  Double.parseDouble(row.group(6))
                })
        .toList();
  }

  @Test
  @Tag("slow")
  @Tag("alone")
  void theDriftHurtsVersion1AndBothTheCanaryAndTheLearnerRepairIt() throws Exception {
    List<double[]> rows = demo();

    assertThat(rows).extracting(row -> (int) row[0]).startsWith(1, 1, 1, 2, 2, 1).endsWith(1, 3);
    for (int better : new int[] {0, 3, 4, rows.size() - 1}) {
      assertThat(rows.get(better)[1]).isLessThan(rows.get(1)[1] - 0.05);
    }
    assertThat(rows.get(rows.size() - 1)[2]).as("the learnt calibration").isBetween(0.95, 1.05);
  }

  @Test
  @Tag("slow")
  @Tag("alone")
  void runsOnAUsersFileAndOnFlink() throws Exception {
    List<double[]> rows = demo("--engine=flink", usersFile());

    assertThat(rows).extracting(row -> (int) row[0]).startsWith(1, 1, 2);
    assertThat(rows.stream().mapToDouble(row -> row[1]).average().orElseThrow()).isLessThan(1);
  }

  /** Real clicks where the machine has them, and otherwise generated ones. */
  private List<Object> usersFile() {
    try {
      return List.of("--data", PublicData.file("criteo/clicks-45k.csv"), "--label=Label");
    } catch (TestAbortedException absent) {
      Path data = folder.resolve("clicks.csv");
      ClickStream.write(data, 3, 40_000, false);
      return List.of("--data", data, "--label", ClickStream.LABEL);
    }
  }

  @Test
  @Tag("slow")
  @Tag("alone")
  void historyCatchesFraudThatThePlainModelMisses() throws Exception {
    Child demo =
        new Child(
            folder,
            Map.of("LEAFCAST_JAVA_OPTS", "-XX:TieredStopAtLevel=1"),
            Child.words(command, "demo", "--fraud"));
    String out = demo.succeed();

    List<Double> shares =
        Pattern.compile("catches (\\d+) of (\\d+)")
            .matcher(out)
            .results()
            .map(row -> Double.valueOf(row.group(1)) / Double.valueOf(row.group(2)))
            .toList();
    assertThat(shares)
        .satisfiesExactly(
            plain -> assertThat(plain).isLessThan(0.1),
            withHistory -> assertThat(withHistory).isGreaterThan(0.3));
    assertThat(out + demo.err())
        .contains("Its reasons", " over ")
        .containsPattern("(?s)holds\\.\\R[^\\n]*approved.*declined")
        .doesNotContain("WARN", "INFO", "Exception");
  }

  @Test
  void aWrongLabelIsOneMessage() throws Exception {
    Path data = folder.resolve("clicks.csv");
    ClickStream.write(data, 1, 500, false);

    try (Child demo = Child.of(folder, command, "demo", "--data", data, "--label", "clickd")) {
      assertThat(demo.exitCode()).isEqualTo(2);
      assertThat(demo.err()).hasLineCount(1).contains("clicked");
    }
  }
}
