package io.leafcast.trainer.internal.dataset;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.ProgressListener;
import io.leafcast.data.internal.open.Tables;
import io.leafcast.trainer.Flags;
import io.leafcast.trainer.GeneratedRows;
import io.leafcast.trainer.internal.examples.Examples;
import io.leafcast.trainer.internal.examples.Fold;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.DoubleSummaryStatistics;
import java.util.Random;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class TimelineTest {
  /** Rows of a hundred days, in no order, and perhaps with whole days for times. */
  private static Dataset load(Random random, int delayDays) throws IOException {
    int step = random.nextBoolean() ? 1 : 86_400;
    Path file = Files.createTempFile("leafcast", ".csv");
    try {
      GeneratedRows.write(
          file,
          "t,a,b,y",
          1000,
          row -> {
            GeneratedRows.Draw draw = GeneratedRows.draw(random, 0);
            long second = 1_700_000_000L + random.nextInt(100 * 86_400) / step * step;
            return Instant.ofEpochSecond(second) + "," + draw.cells() + "," + draw.label();
          });
      return new DatasetReader(
              TrainingInput.local(Tables.open(file), null),
              null,
              Flags.settings("--label=y", "--time-column=t", "--label-delay=" + delayDays + "d"),
              ProgressListener.SILENT)
          .read();
    } finally {
      Files.delete(file);
    }
  }

  private static DoubleSummaryStatistics times(Examples rows) {
    return rows.collect().stream().mapToDouble(row -> row.time()).summaryStatistics();
  }

  private static Duration between(Examples earlier, Examples later) {
    return Duration.ofMillis((long) (times(later).getMin() - times(earlier).getMax()));
  }

  @Property(tries = 10, seed = "1")
  void validationAndTestRowsLieALabelDelayAfterTheRowsThatAreFitted(@ForAll long seed)
      throws IOException {
    var random = new Random(seed);
    Duration delay = Duration.ofDays(1 + random.nextInt(14));

    Dataset data = load(random, (int) delay.toDays());

    assertThat(data.folds())
        .hasSize(2)
        .allSatisfy(
            fold ->
                assertThat(between(fold.fit(), fold.validation()))
                    .isBetween(delay, delay.plusDays(3)));
    assertThat(between(data.folds().get(1).validation(), data.folds().get(0).validation()))
        .isPositive();
    assertThat(between(data.folds().get(0).validation(), data.test())).isPositive();
    assertThat(between(data.measured(), data.test())).isBetween(delay, delay.plusDays(3));
    assertThat(data.saved().rows().rows()).isEqualTo(1000);
  }

  @Example
  void rowsThatSpanTooShortATimeKeepPartOfTheDelayAndSaySo() throws IOException {
    Dataset data = load(new Random(1), 90);

    Fold fold = data.folds().get(0);
    assertThat(between(fold.fit(), fold.validation())).isGreaterThan(Duration.ofDays(15));
    assertThat(data.timeline().describe(1)).contains("too short a time");
  }
}
