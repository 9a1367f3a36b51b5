package io.leafcast.monitor.internal.verdict;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.leafcast.modeltopic.internal.entries.Entry;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import io.leafcast.monitor.internal.pooled.QualityPool;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TrialFiguresTest {
  /** The shadow begins 2 s into the first minute. */
  private final TrialFigures figures =
      new TrialFigures(
          new Trial(
              1,
              2,
              true,
              List.of(
                  new ReleaseHistory.Released(
                      new Entry.Release(1, "publish", 1, 0, 0, 2, 0, 2000, ""), 0, 0))));

  private void add(int version, int minute, int labelled) {
    figures.add(
        JsonNodeFactory.instance
            .objectNode()
            .put("version", version)
            .put("windowStart", 60_000 * minute)
            .put("windowEnd", 60_000 * minute + 60_000)
            .put("labelled", labelled)
            .put("positives", 1));
  }

  @ParameterizedTest
  @CsvSource({"30, 130", "31, 100"})
  void theFirstWindowCountsOnlyWhereItHoldsNoEarlierEvent(int ofLive, long ofBoth) {
    add(1, -1, 500);
    add(1, 0, ofLive);
    add(2, 0, 30);
    add(1, 1, 100);
    add(2, 1, 100);

    assertThat(figures.pairs().flatMap(pair -> Stream.of(pair.live(), pair.challenger())))
        .extracting(QualityPool::labelled)
        .containsExactly(ofBoth, ofBoth);
  }
}
