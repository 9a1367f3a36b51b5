package io.leafcast.monitor.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.model.internal.definition.QualityMetrics;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.model.internal.math.Logistic;
import io.leafcast.model.internal.quality.QualityAccumulator;
import io.leafcast.model.internal.quality.RankedRows;
import io.leafcast.monitor.internal.pooled.Pool;
import io.leafcast.monitor.internal.pooled.PooledHistory;
import io.leafcast.monitor.internal.pooled.QualityPool;
import io.leafcast.monitor.internal.pooled.Resolution;
import io.leafcast.monitor.internal.pooled.VersionGroup;
import java.io.IOException;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Figures pooled from the Metrics records that the monitor writes. */
class PoolingTest {
  private static final long NOW = 1000 * Spans.DAY;

  @Test
  void smallWindowsOfRarePositivesPoolToTheFiguresOfAllTheirRows(@TempDir Path folder)
      throws IOException {
    var random = new Random(1);
    var all = new QualityAccumulator();
    var pool = new Pool();
    var ofAnEarlierRelease = new QualityPool();
    try (var monitor =
        new DrivenMonitor(
            folder, DrivenMonitor.rules(Duration.ofSeconds(1), Duration.ofSeconds(1), true, 1))) {
      for (int row = 0; row < 10_000; row++) {
        double margin = -7 + 1.5 * random.nextGaussian();
        boolean positive = random.nextDouble() < Logistic.probability(margin);
        double weight = 1 + random.nextInt(3);
        all.add(margin, positive, weight);
        monitor.score(
            "e" + row,
            10L * row,
            ",\"margin\":%s,\"prediction\":%d,\"label\":%d,\"weight\":%s"
                .formatted(
                    margin, Logistic.probability(margin) > 0.01 ? 1 : 0, positive ? 1 : 0, weight));
      }
      monitor.pass(200_000);
      for (JsonNode record : monitor.metrics()) {
        pool.merge(new Pool().add(record));
        ofAnEarlierRelease.add(((ObjectNode) record).without("sums"));
      }
    }

    QualityMetrics expected = all.figures(Double.NaN);
    RankedRows.Confusion confusion = all.ranking().confusion(0.01);
    JsonNode pooled = pool.quality(Pool.FINAL).figures();
    Map.of(
            "calibration", expected.calibration(),
            "logLoss", expected.logLoss(),
            "normalizedEntropy", expected.normalizedEntropy(),
            "precision", confusion.precision(),
            "recall", confusion.recall())
        .forEach(
            (name, value) ->
                assertThat(pooled.get(name).asDouble()).as(name).isCloseTo(value, within(1e-9)));
    assertThat(pooled.get("auc").asDouble()).isCloseTo(expected.auc(), within(0.002));
    assertThat(pool.traffic().scored()).isEqualTo(10_000);
    JsonNode earlier = ofAnEarlierRelease.figures();
    assertThat(earlier.get("calibration").asDouble())
        .isCloseTo(expected.calibration(), within(0.01));
    assertThat(earlier.get("logLoss").asDouble()).isCloseTo(expected.logLoss(), within(1e-9));
    assertThat(earlier.get("recall").isNull()).isTrue();
  }

  @Test
  void periodsAreWholeHoursDaysAndWeeksFromMondayAndAnAbsurdTimeIsInNone() {
    var history = new PooledHistory();
    for (long start :
        List.of(0L, NOW - 9 * Spans.DAY, NOW - 2 * Spans.HOUR, NOW - 60_000, 2 * NOW)) {
      history.add(
          JsonNodeFactory.instance
              .objectNode()
              .put("windowStart", start)
              .put("windowEnd", start + 60_000)
              .put("scored", 1),
          VersionGroup.of(1),
          NOW);
    }

    assertThat(Stream.of(Resolution.values()).map(each -> history.since(0, each).size()))
        .containsExactly(1, 2, 2, 2);
    assertThat(history.since(0, Resolution.WEEK).keySet())
        .allMatch(
            start ->
                Instant.ofEpochMilli(start).atZone(ZoneOffset.UTC).getDayOfWeek()
                    == DayOfWeek.MONDAY);
    assertThat(List.of(history.oldest(), history.newest()))
        .containsExactly(NOW - 9 * Spans.DAY, NOW);
  }
}
