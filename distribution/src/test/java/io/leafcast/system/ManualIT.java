package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.data.internal.sample.ClickStream;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * Runs the commands of the pages that {@link TutorialIT} does not follow, in their order, on a few
 * generated rows and a real broker.
 */
@Timeout(400)
class ManualIT extends OnABroker {
  static final List<String> PAGES =
      List.of("docs/clicks.md", "docs/serving.md", "docs/production.md", "docs/importing.md");

  private static final int ROWS = 600;

  /** What LightGBM would save, with one split on the feature that is filled in. */
  private static final String LIGHTGBM =
      """
      tree
      version=v4
      num_class=1
      max_feature_idx=0
      objective=binary sigmoid:1
      feature_names=%s
      feature_infos=[0:99]

      Tree=0
      num_leaves=2
      split_feature=0
      threshold=35
      decision_type=2
      left_child=-1
      right_child=-2
      leaf_value=1 -1

      end of trees
      """;

  private Child pipeline;

  @AfterEach
  void killPipeline() {
    if (pipeline != null) {
      pipeline.close();
    }
  }

  @Test
  void everyCommandSucceeds() throws Exception {
    writeTheReadersFiles();
    for (String page : PAGES) {
      List<String> blocks = Manual.shellBlocks(Commands.ROOT.resolve(page));
      assertThat(blocks).isNotEmpty();
      for (String block : blocks) {
        if (block.startsWith("curl ")) {
          post(block);
        }
        for (List<String> command : Manual.commands(block)) {
          run(command.stream().map(this::inFolder).toList());
        }
      }
    }
    pipeline.terminate().succeed();
    assertThat(site.tail("examples")).hasSize(ROWS);
    assertThat(site.folder.resolve("fresh.model")).isNotEmptyFile();
    assertThat(site.folder.resolve("fraud.model")).isNotEmptyFile();
  }

  private void writeTheReadersFiles() throws IOException {
    for (String name : List.of("clicks.csv", "today.csv")) {
      ClickStream.write(site.folder.resolve(name), name.length(), ROWS, false);
    }
    List<String> today = Files.readAllLines(site.folder.resolve("today.csv"));
    Files.write(
        site.folder.resolve("events.csv"),
        IntStream.range(0, today.size())
            .mapToObj(line -> (line == 0 ? "id" : "ad-" + line) + "," + today.get(line))
            .toList());
    Commands.run("sample", "--fraud", "--rows=3000", "--out", inFolder("payments.csv"));
    Files.writeString(site.folder.resolve("lightgbm.txt"), LIGHTGBM.formatted("age"));
    Files.writeString(
        site.folder.resolve("fraud.txt"), LIGHTGBM.formatted("count_by_card_over_1h"));
  }

  private String inFolder(String word) {
    return word.matches(".*\\.(csv|model|html|txt|parquet|features)")
        ? site.folder.resolve(word).toString()
        : word;
  }

  private void run(List<String> command) throws Exception {
    String name = command.get(0);
    List<String> words =
        Child.words(command, name.matches("evaluate|import|features") ? List.of() : site.flags());
    String state = "--state-dir=" + site.folder.resolve(name);
    if (name.equals("run")) {
      pipeline = Child.leafcast(site.folder, words, state, "--port=0", "--timeout=10s");
      pipeline.awaitText("Ready to score");
      Commands.run("send", inFolder("events.csv"), site.flags());
      site.awaitCount(site.topics.examples(), ROWS);
    } else if (name.equals("score")) {
      Commands.run(words, state);
    } else if (command.contains("judge")) {
      assertThat(Commands.attempt(words).code()).as("not yet known").isEqualTo(4);
    } else {
      Commands.run(words);
    }
  }

  private void post(String curl) throws Exception {
    String typed =
        curl.replace("localhost:8080", pipeline.address())
            .replace("/default/", "/" + site.name + "/");
    assertThat(Child.of(site.folder, "bash", "-ec", typed).succeed()).contains("\"probability\"");
  }
}
