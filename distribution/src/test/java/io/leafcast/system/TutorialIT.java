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

/** Follows the README, the tutorial and the guide to fraud, from their text. */
@Timeout(900)
class TutorialIT {
  static final List<String> PAGES = List.of("README.md", "docs/tutorial.md", "docs/fraud.md");

  private static final String PROBABILITY = "\"probability\":(\\d[\\d.E-]*)";

  private static Path launcher;

  @TempDir Path folder;

  @BeforeAll
  static void unpack() throws Exception {
    launcher = Distribution.command();
  }

  /** The tutorial goes on from the README's model. */
  @Test
  void theReadmeAndTheTutorialPrintWhatTheyShow() throws Exception {
    try (var reader = new Walkthrough(folder, launcher)) {
      assertThat(figures(reader.follow("README.md"), PROBABILITY)).hasSize(1);
      assertScoresAlikeOfflineAndOnline(follow(reader, "docs/tutorial.md"));
    }
  }

  @Test
  @Tag("slow")
  void theGuideToFraudPrintsWhatItShows() throws Exception {
    try (var reader = new Walkthrough(folder, launcher)) {
      List<Walkthrough.Step> steps = follow(reader, "docs/fraud.md");
      assertScoresAlikeOfflineAndOnline(steps);
      assertThat(figures(steps, "PR-AUC (\\d\\.\\d+)"))
          .as("without history and then with it")
          .hasSize(2)
          .satisfies(both -> assertThat(both.get(1)).isGreaterThan(3 * both.get(0)));
      assertThat(steps).anyMatch(step -> step.printed().contains("gives the same bits"));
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

  /** Follows a page on which every step names its terminal and shows its output. */
  private static List<Walkthrough.Step> follow(Walkthrough reader, String page) throws Exception {
    List<Walkthrough.Step> steps = reader.follow(page);
    assertThat(steps).allMatch(step -> !step.terminal().isEmpty() && !step.shown().isBlank());
    return steps;
  }

  private static void assertScoresAlikeOfflineAndOnline(List<Walkthrough.Step> steps) {
    assertThat(figures(steps, PROBABILITY))
        .hasSize(2)
        .satisfies(both -> assertThat(both.get(1)).isEqualTo(both.get(0)));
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
