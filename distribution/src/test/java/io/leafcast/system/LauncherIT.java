package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.cli.internal.Leafcast;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.RandomModels;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LauncherIT {
  @TempDir Path folder;

  @Test
  void aFullDiskIsAFailureAndAReaderThatLeavesIsNot() throws Exception {
    Path model = folder.resolve("model");
    new Model(RandomModels.small(1)).save(model);
    Path rows = Files.writeString(folder.resolve("rows.csv"), "n0,n1\n" + "1,2\n".repeat(5000));
    List<String> predict =
        Child.words(
            Path.of(System.getProperty("java.home"), "bin", "java"),
            "-cp",
            System.getProperty("java.class.path"),
            Leafcast.class.getName(),
            "predict",
            model,
            rows,
            "--absent-columns",
            String.join(",", Model.load(model).columns()));

    try (Child full = Child.of(folder, "bash", "-c", "\"$@\" >/dev/full", "bash", predict)) {
      assertThat(full.exitCode()).isOne();
      assertThat(full.err()).contains("the output is incomplete");
    }
    assertThat(
            Child.of(folder, "bash", "-c", "set -o pipefail; \"$@\" | head -n 1", "bash", predict)
                .succeed())
        .hasLineCount(1);
  }

  @Test
  void helpComesFromTheClassArchiveAndADamagedOneDoesNoHarm() throws Exception {
    // Java 17 archives no class of a jar whose path has a space.
    Path command = Distribution.unpack(folder.resolve("home"));
    Child first = Child.of(folder, command, "--help");
    String help = first.succeed();
    Map<String, String> logged = Map.of("LEAFCAST_JAVA_OPTS", "-Xlog:class+load");
    String loaded = new Child(folder, logged, Child.words(command, "--help")).succeed();

    assertThat(help).startsWith("Usage: leafcast").contains("Score the rows of files");
    assertThat(first.err()).isEmpty();
    assertThat(loaded)
        .contains("picocli.CommandLine source: shared objects file")
        .doesNotContain("org.apache.kafka", "io.leafcast.trainer.");

    List<Path> archives;
    try (Stream<Path> files = Files.list(command.getParent().getParent())) {
      archives = files.filter(file -> file.toString().contains(".jsa")).toList();
    }
    assertThat(archives).hasSize(1);
    Files.delete(archives.get(0));
    Files.writeString(archives.get(0), "damaged");
    assertThat(Child.of(folder, command, "--help").succeed()).isEqualTo(help);
  }

  @ParameterizedTest
  @CsvSource({"-Xmx64m,Parallel", "-XX:+UseSerialGC,Serial"})
  void trainingTakesTheParallelCollectorUnlessTheUserNamesOne(String option, String collector)
      throws Exception {
    Map<String, String> options = Map.of("LEAFCAST_JAVA_OPTS", option + " -Xlog:gc");

    assertThat(
            new Child(folder, options, Child.words(Distribution.command(), "train", "--help"))
                .succeed())
        .contains("Using " + collector);
  }
}
