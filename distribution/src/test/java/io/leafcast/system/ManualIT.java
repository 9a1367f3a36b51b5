package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.data.internal.sample.ClickStream;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Runs the reference pages' commands in their order, on generated clicks and a real broker. */
@Timeout(400)
class ManualIT extends OnABroker {
  private static final int ROWS = 600;
  private static final List<String> PAGES =
      List.of(
          "docs/training.md",
          "docs/evaluating.md",
          "docs/swap-rule.md",
          "docs/scoring.md",
          "docs/monitoring.md",
          "docs/learning.md");

  @Test
  void everyCommandSucceeds() throws Exception {
    for (String name : List.of("clicks.csv", "today.csv")) {
      ClickStream.write(site.folder.resolve(name), name.length(), ROWS, false);
    }
    for (String page : PAGES) {
      if (page.contains("swap-rule")) {
        Commands.run("publish", site.folder.resolve("clicks.model"), site.flags());
        Commands.run("send", site.folder.resolve("today.csv"), site.flags());
        site.scoreAll("kafka-streams", "--with-features");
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

    assertThat(site.tail("examples")).hasSize(ROWS);
    assertThat(site.folder.resolve("fresh.model")).isNotEmptyFile();
  }

  /** What would run for ever is given an end. */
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
        site.awaitCount(site.topics.examples(), site.read(site.topics.scores()).size());
        monitor.terminate().succeed();
      }
    } else if (name.equals("judge")) {
      assertThat(Commands.attempt(words).code()).as("not yet known").isEqualTo(4);
    } else {
      Commands.run(words);
    }
  }
}
