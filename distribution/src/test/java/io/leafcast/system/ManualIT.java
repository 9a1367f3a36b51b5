package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.data.internal.sample.ClickStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Runs the manual's commands in their order, on generated clicks and a real broker. */
@Timeout(400)
class ManualIT extends OnABroker {
  private static final int ROWS = 600;
  private static final List<String> PAGES =
      List.of(
          "README.md",
          "docs/evaluating.md",
          "docs/swap-rule.md",
          "docs/scoring.md",
          "docs/monitoring.md",
          "docs/learning.md");

  @Test
  void everyCommandSucceeds() throws Exception {
    for (String name : List.of("clicks.csv", "yesterday.csv", "today.csv")) {
      ClickStream.write(site.folder.resolve(name), name.length(), ROWS, false);
    }
    Files.writeString(site.folder.resolve("outcomes.csv"), "click_id,label\nc1,1\n");
    for (String page : PAGES) {
      if (page.contains("monitoring")) {
        List<String> lines = Files.readAllLines(site.folder.resolve("today.csv"));
        Path withIds =
            Files.write(
                site.folder.resolve("ids.csv"),
                IntStream.range(0, lines.size())
                    .mapToObj(row -> (row == 0 ? "click_id," : "c" + row + ",") + lines.get(row))
                    .toList());
        Commands.run("send", withIds, site.flags());
      }
      List<List<String>> commands = Manual.commands(Commands.ROOT.resolve(page));
      assertThat(commands).isNotEmpty();
      for (List<String> command : commands) {
        run(
            command.stream()
                .map(
                    word ->
                        word.matches(".*\\.(csv|model|html)")
                            ? site.folder.resolve(word).toString()
                            : word)
                .toList());
      }
    }

    assertThat(site.tail("examples")).hasSize(2 * ROWS);
    assertThat(site.folder.resolve("fresh.model")).isNotEmptyFile();
  }

  /** What would run for ever is given an end. {@link DemoIT} runs the demo. */
  private void run(List<String> command) throws Exception {
    String name =
        command.size() > 1 && command.get(1).matches("pause|resume|judge")
            ? command.get(1)
            : command.get(0);
    var words =
        new ArrayList<>(
            Child.words(command, name.matches("evaluate|predict") ? List.of() : site.flags()));
    if (name.matches("score|learn|monitor")) {
      words.add("--state-dir=" + site.folder.resolve(name));
    }
    if (name.matches("score|learn|tail") && !words.contains("--until")) {
      words.add("--until=now");
    }
    if (name.equals("monitor")) {
      try (Child monitor = Child.leafcast(site.folder, words, "--port=0")) {
        monitor.awaitText("Joining");
        site.awaitCount(site.feedback.examples(), site.read(site.topics.scores()).size());
        monitor.terminate().succeed();
      }
    } else if (name.equals("judge")) {
      assertThat(Commands.attempt(words).code()).as("not yet known").isEqualTo(4);
    } else if (!name.equals("demo")) {
      Commands.run(words);
    }
  }
}
