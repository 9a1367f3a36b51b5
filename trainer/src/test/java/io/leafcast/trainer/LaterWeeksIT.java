package io.leafcast.trainer;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.model.Model;
import io.leafcast.report.internal.evaluation.Evaluation;
import io.leafcast.report.internal.inspection.Inspection;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Payments whose terminals are risky for a few days each, and whose shops are risky for good. */
@Tag("slow")
class LaterWeeksIT {
  private static final Instant START = Instant.parse("2026-01-01T00:00:00Z");
  private static final String BY_TIME = "--label=y --time-column=t --label-delay=7d --depth=3";

  @TempDir Path folder;

  private LaterWeeks payments() throws IOException {
    var random = new Random(1);
    int[] firstBadDay = random.ints(100, 0, 150).toArray();
    double[] ofShop = random.doubles(100, -1.5, 1.5).toArray();
    var lines = new ArrayList<>(List.of("t,terminal,shop,a,b,y"));
    for (int row = 0; row < 20_000; row++) {
      Duration age = Duration.ofSeconds(row * 380L);
      int terminal = random.nextInt(firstBadDay.length);
      int shop = random.nextInt(ofShop.length);
      long badDays = age.toDays() - firstBadDay[terminal];
      GeneratedRows.Draw draw =
          GeneratedRows.draw(random, -3 + ofShop[shop] + (badDays >= 0 && badDays < 6 ? 5 : 0));
      lines.add(
          "%s,t%d,s%d,%s,%d"
              .formatted(START.plus(age), terminal, shop, draw.cells(), draw.label()));
    }
    return LaterWeeks.of(
        folder,
        lines,
        line -> Instant.parse(line.split(",")[0]),
        START.plus(Duration.ofDays(60)),
        Duration.ofDays(7));
  }

  @Test
  void anIdStaysOnlyWhereItHelpsAfterTheLabelDelay() throws IOException {
    LaterWeeks weeks = payments();

    LaterWeeks.Result result = weeks.judge(BY_TIME);

    assertThat(result.model().columns()).contains("shop").doesNotContain("terminal");
    assertThat(result.logLoss())
        .isLessThanOrEqualTo(1.02 * result.logLossOfTrees())
        .isLessThan(0.97 * weeks.judge(BY_TIME + " --ignore=terminal,shop").logLoss());
    assertThat(result.model().provenance().measuredOn().orElseThrow())
        .contains("with the label delay of 7d between them");
  }

  @Test
  void theFiguresNameTheirOwnThresholdBesideTheSavedOne() throws IOException {
    Model model = payments().judge(BY_TIME + " --rounds=10 --threshold=precision=0.5").model();
    String measuredAt =
        model.definition().provenance().parameters().get(Evaluation.MEASURED_THRESHOLD);

    assertThat(new Inspection(model).figures())
        .contains(
            "At threshold " + measuredAt + ": precision",
            "The saved model's threshold is " + model.definition().threshold());
  }

  @Test
  void anIdThatTheUserKeepsStays() throws IOException {
    assertThat(payments().judge(BY_TIME + " --rounds=5 --keep=terminal").model().columns())
        .contains("terminal");
  }
}
