package io.leafcast.cli.internal;

import static io.leafcast.cli.internal.Outcome.run;
import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.data.internal.sample.ClickStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SampleCommandTest {
  @TempDir Path folder;

  @Test
  void writesTheClicksThatTheDemoTrainsOn() {
    Path file = folder.resolve("new/clicks.csv");
    ClickStream.write(folder.resolve("demo.csv"), 1, 20_000, false);

    assertThat(run("sample", "--out", file).err()).contains("20,000", "clicked");

    assertThat(file).hasSameBinaryContentAs(folder.resolve("demo.csv"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"--fraud", "--drift", "--seed=7"})
  void laterEventsAndTheirLabelsContinueTheStream(String flag) throws IOException {
    List<String> whole = run("sample", flag, "--rows=300").out().lines().toList();
    Path labels = folder.resolve("labels.csv");

    List<String> events =
        run("sample", flag, "--skip=100", "--rows=200", "--labels", labels).out().lines().toList();

    List<String> outcomes = Files.readAllLines(labels);
    assertThat(outcomes).hasSize(201).startsWith("id,label");
    assertThat(events).hasSize(201);
    assertThat(events.get(0)).startsWith("id,").doesNotContain("clicked", "fraud");
    IntStream.rangeClosed(1, 200)
        .forEach(
            row -> {
              String id = (100 + row) + ",";
              assertThat(outcomes.get(row)).startsWith(id);
              assertThat(events.get(row) + "," + outcomes.get(row).substring(id.length()))
                  .isEqualTo((flag.equals("--fraud") ? "" : id) + whole.get(100 + row));
            });
  }

  @Test
  void aUsersFileIsNotReplacedUnlessForced() throws IOException {
    Path events = folder.resolve("events.csv");
    Path own = Files.writeString(folder.resolve("labels.csv"), "id,label\nmine,1\n");

    Outcome refused = run("sample", "--rows=5", "--out", events, "--labels", own);

    assertThat(refused.code()).isEqualTo(2);
    assertThat(refused.err()).contains("labels.csv", "--force");
    assertThat(own).content().contains("mine");
    assertThat(events).doesNotExist();
    assertThat(run("sample", "--rows=5", "--out", events, "--labels", own, "--force").code())
        .isZero();
    assertThat(run("sample", "--rows=5", "--out", events, "--labels", own).code())
        .as("again")
        .isZero();
    assertThat(run("sample", "--rows=4", "--out", events, "--labels", own).code()).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"--rows=0", "--skip=-1", "--skip=9223372036854775807", "--drift"})
  void aWrongCallWritesNothing(String flag) {
    assertThat(run("sample", "--fraud", flag, "--out", folder.resolve("a.csv")).code())
        .isEqualTo(2);
    assertThat(folder).isEmptyDirectory();
  }
}
