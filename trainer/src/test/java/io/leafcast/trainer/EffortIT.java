package io.leafcast.trainer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.leafcast.model.Model;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What each effort may spend, and thresholds that are chosen for a goal. */
@Tag("slow")
class EffortIT {
  @TempDir Path folder;

  private Model train(int rows, double shift, String flags) throws IOException {
    Path test = GeneratedRows.plain(folder.resolve("test.csv"), 2, 40_000, shift);
    return Flags.train(
        GeneratedRows.plain(folder.resolve("t.csv"), 1, rows, shift),
        ("--label=y --test=" + test + " " + flags).split(" "));
  }

  private static int trees(Model model) {
    return model.definition().forest().trees().size();
  }

  private static double figure(Model model, String name) {
    return model.provenance().intervals().get(name).value();
  }

  @Test
  void moreEffortGivesABetterModelWithinItsTrees() throws IOException {
    Model low = train(5000, -1, "--effort=low");
    Model normal = train(5000, -1, "--effort=normal");
    Model high = train(5000, -1, "--effort=high");

    assertThat(figure(normal, "normalizedEntropy")).isLessThan(figure(low, "normalizedEntropy"));
    assertThat(figure(high, "normalizedEntropy")).isLessThan(figure(normal, "normalizedEntropy"));
    assertThat(trees(normal)).isLessThanOrEqualTo(3 * trees(low) / 2);
    assertThat(trees(high)).isBetween(trees(normal), 1500);
  }

  @Test
  void whatTheUserGivesHoldsForEveryForest() throws IOException {
    Model model = train(5000, -1, "--effort=high --rounds=60 --depth=3 --no-auto-features");

    assertThat(trees(model)).isLessThanOrEqualTo(60);
    assertThat(model.definition().forest().depth()).isEqualTo(3);
    assertThat(model.definition().features().transforms()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "precision=0.6, precision, 0.6, 0.05",
    "recall=0.8 --negative-rate=0.3, recall, 0.8, 0.04",
    "alerts=2% --negative-rate=0.3, alertShare, 0.02, 0.005"
  })
  void aThresholdReachesItsGoalOnNewRows(String goal, String name, double wanted, double error)
      throws IOException {
    assertThat(figure(train(25_000, -3.5, "--threshold=" + goal), name))
        .isCloseTo(wanted, within(error));
  }

  @ParameterizedTest
  @ValueSource(strings = {"--effort=high", "--threshold=recall=0.5"})
  void whatNeedsValidationRowsIsRefusedWithoutThem(String flag) {
    assertThatThrownBy(() -> train(100, 0, "--validation-share=0 " + flag))
        .hasMessageContaining("needs validation rows");
  }
}
