package io.leafcast.monitor.internal.health;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.modeltopic.internal.settings.PipelineSetting;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import io.leafcast.monitor.internal.context.JoinRules;
import io.leafcast.monitor.internal.context.MonitorCounts;
import io.leafcast.monitor.internal.context.MonitorJob;
import io.leafcast.monitor.internal.pooled.PooledHistory;
import io.leafcast.monitor.internal.pooled.VersionGroup;
import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class StreamHealthTest {
  private static final long END = 1000 * Spans.DAY;

  private final MonitorCounts counts = new MonitorCounts();
  private final PooledHistory history = new PooledHistory();

  /** The last minute before {@link #END} had 100 events a second, the last of them at its end. */
  @BeforeEach
  void addAWindow() {
    history.add(
        JsonNodeFactory.instance
            .objectNode()
            .put("windowStart", END - 60_000)
            .put("windowEnd", END)
            .put("scored", 6000),
        VersionGroup.of(1),
        END);
    counts.lastEventAt.set(END);
  }

  private StreamHealth after(int seconds, boolean isFresh) {
    JoinRules rules =
        JoinRules.of(
            SettingValues.NONE.with(PipelineSetting.LABEL_WAIT, Duration.ofSeconds(10)),
            MonitorJob.Windows.USUAL);
    return new StreamHealth(
        Topics.named("ads"), counts, rules, history, END + 1000L * seconds, isFresh);
  }

  @Test
  void theRateFallsToZeroWhenEventsStop() {
    assertThat(after(5, true).rate().get("rate").asDouble()).isEqualTo(100);
    assertThat(after(15, true).rate().get("rate").asDouble(-1)).isZero();
    assertThat(after(15, true).countedUpTo()).isEqualTo(END + 15_000);
  }

  @Test
  void aSilenceIsNoZeroWhileTheMonitorDoesNotMeasure() {
    assertThat(after(60, false).rate().get("rate").isNull()).isTrue();
    assertThat(after(60, false).countedUpTo()).isEqualTo(END);
  }

  @Test
  void eventsThatWaitForADeadScorerAreNeitherCountedNorHealthy() {
    counts.lastEventAt.set(END + 299_000);
    counts.scoredUpTo.set(END);

    assertThat(after(300, true).rate().get("rate").isNull()).isTrue();
    assertThat(after(600, true).countedUpTo()).isEqualTo(END);
    assertThat(after(300, true).scoring(0).state()).isEqualTo(Check.State.BAD);
  }

  @Test
  void aLabelFeedIsMissedWhenItNeverBeganAndWhenItFallsSilent() {
    assertThat(after(5, true).labels().text()).isEqualTo("No label has arrived on ads.labels");
    counts.lastLabelAt.set(END);

    assertThat(after(5, true).labels().state()).isEqualTo(Check.State.GOOD);
    assertThat(after(1200, true).labels().text()).isEqualTo("No label on ads.labels for 20m");
  }
}
