package io.leafcast.trainer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.data.internal.open.Tables;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.history.internal.files.LocalHistory;
import io.leafcast.model.Model;
import io.leafcast.model.internal.history.Spans;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Training on an export whose newest labels are still to come. */
class LabelTimeTest {
  private static final long START = Instant.parse("2026-01-01T00:00:00Z").toEpochMilli();
  private static final long END = START + 100 * Spans.DAY;
  private static final String BRIEF =
      "--label=fraud --time-column=time --rounds=5 --depth=2 --effort=low ";

  @TempDir Path folder;

  /**
   * A risky row is positive 30% of the time and another 2%, and a positive takes 1 to 60 days to be
   * known.
   */
  private Path export(long seed) throws IOException {
    var random = new Random(seed);
    var lines = new ArrayList<>(List.of("time,risky,fraud,charged_back"));
    for (long time = START; time < END; time += 240_000) {
      int risky = random.nextInt(2);
      long known = time + random.nextLong(Spans.DAY, 60 * Spans.DAY);
      boolean isKnown = random.nextDouble() < (risky == 1 ? 0.3 : 0.02) && known < END;
      lines.add(
          Instant.ofEpochMilli(time)
              + ","
              + risky
              + (isKnown ? ",1," + Instant.ofEpochMilli(known) : ",0,"));
    }
    return Files.write(folder.resolve("export.csv"), lines);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2})
  void theModelHasTheRateOfMatureLabelsAndSuggestsTheWait(long seed) throws IOException {
    Model model = Flags.train(export(seed), (BRIEF + "--label-time=charged_back").split(" "));

    // A third of the positives are missing from the file, whose own rate is 0.11.
    assertThat(model.definition().provenance().baseRate()).isBetween(0.15, 0.17);
    assertThat(model.definition().provenance().parameters()).containsEntry("labelWait", "60d");
    assertThat(model.columns()).noneMatch(column -> column.contains("charged_back"));
  }

  @Test
  void aColumnThatCannotBeTheLabelsTimeIsRefused() throws IOException {
    Path export = export(1);
    Path garbled =
        Files.writeString(
            folder.resolve("garbled.csv"),
            Files.readString(export).replaceFirst(",1,2026\\S+", ",1,soon"));

    assertThatThrownBy(() -> Flags.train(garbled, (BRIEF + "--label-time=charged_back").split(" ")))
        .hasMessageContainingAll("garbled.csv line", "\"soon\" in the --label-time");
    Path halfBlank =
        Files.writeString(
            folder.resolve("half.csv"),
            Files.readString(export).replaceAll(",1,2026-0[13]\\S+", ",1,"));
    assertThatThrownBy(
            () -> Flags.train(halfBlank, (BRIEF + "--label-time=charged_back").split(" ")))
        .hasMessageContainingAll("positive rows have no time", "--label-delay");
    assertThatThrownBy(() -> Flags.train(export, (BRIEF + "--label-time=time").split(" ")))
        .hasMessageContaining("be the --time-column");
    assertThatThrownBy(() -> Flags.train(export, "--label=fraud", "--label-time=charged_back"))
        .hasMessageContaining("needs --time-column");
  }

  @Test
  void aFileWithLabelsAndWithoutTheirTimesIsNotMeasured() throws IOException {
    Path export = export(1);
    Model model =
        Flags.train(
            export,
            "--label=fraud",
            "--time-column=time",
            "--rounds=5",
            "--effort=low",
            "--label-time=charged_back",
            "--history=positive-rate by risky over 7d");
    Path without =
        Files.writeString(
            folder.resolve("without.csv"),
            Files.readString(export).replaceAll("(?m),[^,\\n]*$", ""));

    assertThatThrownBy(
            () -> LocalHistory.toScore(model, Tables.open(without), Settings.NONE, warning -> {}))
        .hasMessageContainingAll("without.csv", "charged_back", "--absent-columns");
  }
}
