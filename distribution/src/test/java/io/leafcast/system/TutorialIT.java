package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Follows the README and the tutorial, from their text. */
@Timeout(900)
class TutorialIT {
  private static Path launcher;

  @TempDir Path folder;

  @BeforeAll
  static void unpack() throws Exception {
    launcher = Distribution.command();
  }

  @Test
  void theReadmeRunsAsTyped() throws Exception {
    try (var reader = new Walkthrough(folder, launcher)) {
      assertThat(reader.follow("README.md")).anyMatch(step -> step.printed().contains("labels to"));
    }
  }

  @Test
  @Tag("slow")
  void theTutorialPrintsWhatItShows() throws Exception {
    try (var reader = new Walkthrough(folder, launcher)) {
      List<Walkthrough.Step> steps = reader.follow("docs/tutorial.md");

      assertThat(steps).allMatch(step -> !step.terminal().isEmpty() && !step.shown().isBlank());
      assertThat(figures(steps, "\"probability\":([\\d.]+)"))
          .as("offline and online, without history and then with it")
          .hasSize(4)
          .satisfies(
              all -> assertThat(all.get(1)).isEqualTo(all.get(0)),
              all -> assertThat(all.get(3)).isEqualTo(all.get(2)));
      assertThat(figures(steps, "PR-AUC ([\\d.]+)"))
          .hasSize(2)
          .satisfies(both -> assertThat(both.get(1)).isGreaterThan(3 * both.get(0)));
    }
  }

  @Test
  @Tag("slow")
  void theFraudPageRunsAsTyped() throws Exception {
    try (var reader = new Walkthrough(folder, launcher)) {
      assertThat(reader.follow("docs/fraud.md"))
          .anyMatch(step -> step.printed().contains("gives the same bits"));
    }
  }

  @Test
  void anOutputThatDiffersIsNoticed() {
    String shown = "Sent 1,000 events\n...\nVersion 2 took 0.5 s, ...\n";

    assertThat(Walkthrough.missingLine(shown, "Sent 1,000 events\nVersion 2 took 12.25 s, or so"))
        .isEmpty();
    assertThat(Walkthrough.missingLine(shown, "Sent 999 events\nVersion 2 took 1 s, x"))
        .startsWith("Sent");
    assertThat(Walkthrough.missingLine(shown, "Sent 1,000 events\nVersion 1 took 1 s, x"))
        .startsWith("Version");
    assertThat(Walkthrough.missingLine(shown, "Version 2 took 1 s, x\nSent 1,000 events"))
        .startsWith("Version");
  }

  /** The first such figure that was printed, for each step whose output on the page has one. */
  private static List<Double> figures(List<Walkthrough.Step> steps, String regex) {
    Pattern figure = Pattern.compile(regex);
    return steps.stream()
        .filter(step -> figure.matcher(step.shown()).find())
        .flatMap(step -> figure.matcher(step.printed()).results().limit(1))
        .map(found -> Double.valueOf(found.group(1)))
        .toList();
  }
}
