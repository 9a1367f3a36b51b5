package io.leafcast.enrich.internal.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.LeafcastException;
import io.leafcast.enrich.internal.routing.PlanChangedException;
import io.leafcast.enrich.internal.run.SourceWatermarks.Watermark;
import io.leafcast.kafka.internal.offsets.Backlog;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

class SourceWatermarksTest implements SourceWatermarks.Logs {
  private static final TopicPartition BUSY = new TopicPartition("events", 0);
  private static final TopicPartition IDLE = new TopicPartition("events", 1);

  private final Map<TopicPartition, Long> ends = new HashMap<>(Map.of(BUSY, 10L, IDLE, 0L));
  private final List<TopicPartition> reported = new ArrayList<>();
  private long millis = -7_000_000;
  private final SourceWatermarks watermarks =
      new SourceWatermarks(List.of(BUSY, IDLE), this, () -> millis * 1_000_000);
  private long latestTimestamp = 50_000;
  private Set<TopicPartition> unreplicated = Set.of();
  private Optional<Backlog.Head> unread = Optional.of(new Backlog.Head(4, 40_000));

  @Override
  public long latestTimestamp() {
    return latestTimestamp;
  }

  @Override
  public Set<TopicPartition> unreplicated(List<TopicPartition> partitions) {
    return unreplicated;
  }

  @Override
  public Map<TopicPartition, Long> ends() {
    return Map.copyOf(ends);
  }

  @Override
  public Map<TopicPartition, Long> committed(String group) {
    return Map.of(BUSY, 10L);
  }

  @Override
  public Optional<Backlog.Head> firstRecord(TopicPartition partition, long from, long end) {
    return unread;
  }

  @Override
  public void reportBlocked(TopicPartition partition) {
    reported.add(partition);
  }

  /** Lets time pass, takes a look, and returns the watermark of a router at the position. */
  private Optional<Watermark> after(long pause, int source, long position) {
    millis += pause;
    watermarks.setPosition(source, position);
    watermarks.update();
    return watermarks.reached(source, position);
  }

  @Test
  void anIdlePartitionFollowsTheBrokersClockForThreeSecondsAfterTheLastRecord() {
    assertThat(after(0, 1, 0)).contains(new Watermark(0, 0, 49_500));
    assertThat(after(2000, 1, 0)).contains(new Watermark(0, 0, 51_500));
    assertThat(after(60_000, 1, 0)).contains(new Watermark(0, 0, 52_500));

    ends.put(BUSY, 11L);
    latestTimestamp = 112_000;
    assertThat(after(0, 1, 0)).contains(new Watermark(0, 0, 111_500));
  }

  @Test
  void aTimestampThatIsSeenLongAfterItsOffsetIsStillPassed() {
    after(0, 1, 0);
    ends.put(BUSY, 11L);
    after(0, 1, 0);
    latestTimestamp = 50_100;
    after(6000, 1, 0);
    assertThat(after(1000, 1, 0)).contains(new Watermark(0, 0, 50_600));
  }

  @Test
  void aPartitionThatHidesARecordKeepsItsWatermark() {
    after(0, 1, 0);
    unreplicated = Set.of(IDLE);
    assertThat(after(2000, 1, 0)).contains(new Watermark(0, 0, 49_500));
    assertThat(after(0, 0, 10)).contains(new Watermark(10, 10, 51_500));
  }

  @Test
  void aBacklogGetsNoWatermarkUntilItIsRead() {
    assertThat(after(0, 0, 4)).isEmpty();
    assertThat(after(100, 0, 4)).isEmpty();
    assertThat(after(100, 0, 10)).contains(new Watermark(10, 10, 49_700));
    assertThat(watermarks.reached(0, 9)).as("of a router that has gone back").isEmpty();
  }

  @Test
  void offsetsThatHoldNoRecordAreSteppedOverOnceTheRouterRests() {
    unread = Optional.empty();
    assertThat(after(0, 0, 8)).isEmpty();
    assertThat(after(0, 0, 8)).contains(new Watermark(8, 10, 49_500));
  }

  @Test
  void recordsThatAnApplicationFilteredOutCountOnceItHasCommittedThem() {
    watermarks.followCommitsOf("application");
    assertThat(after(0, 0, 4)).contains(new Watermark(4, 10, 49_500));
  }

  @Test
  void aSourceThatIsReadElsewhereGetsNoWatermark() {
    after(0, 0, 10);
    assertThat(watermarks.reached(1, 0)).isEmpty();
  }

  @Test
  void anOpenTransactionIsReportedAfterTenSecondsAndNotAgainAtOnce() {
    unread = Optional.of(Backlog.UNKNOWN);
    after(0, 0, 4);
    after(10_000, 0, 4);
    assertThat(reported).isEmpty();
    after(1, 0, 4);
    assertThat(after(1000, 0, 4)).isEmpty();
    assertThat(reported).containsExactly(BUSY);
  }

  @Test
  void aLogThatEndsBeforeThePositionIsRefused() {
    assertThatThrownBy(() -> after(0, 0, 11))
        .isInstanceOf(LeafcastException.class)
        .hasMessageStartingWith("partition 0 of events ends at offset 10");
  }

  @Test
  void aNewPartitionEndsThePlan() {
    ends.put(new TopicPartition("events", 2), 0L);
    assertThatThrownBy(watermarks::update).isInstanceOf(PlanChangedException.class);
  }
}
