package io.leafcast.monitor.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.modeltopic.internal.settings.SettingValues;
import io.leafcast.monitor.internal.context.JoinRules;
import io.leafcast.monitor.internal.context.MonitorJob;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What labels do when only the wait is set. */
class DefaultLabelRulesTest {
  private DrivenMonitor monitor;

  @BeforeEach
  void start(@TempDir Path folder) {
    var windows = new MonitorJob.Windows(Duration.ofSeconds(60), 1, Duration.ZERO);
    monitor =
        new DrivenMonitor(
            folder, JoinRules.of(SettingValues.of(Map.of("label-wait", "10s")), windows));
  }

  @AfterEach
  void stop() {
    monitor.close();
  }

  @Test
  void aChargebackReplacesAZeroThatCameByIdOrWithTheEvent() throws IOException {
    monitor.score("by id", 1000, "");
    monitor.label("by id", 2000, "0");
    monitor.score("own", 1000, ",\"label\":0");
    List.of("by id", "own").forEach(id -> monitor.label(id, 9000, "1"));
    monitor.pass(100_000);

    assertThat(monitor.examples()).containsExactlyInAnyOrder("by id=1", "own=1");
  }

  @Test
  void theLabelUnknownLeavesAnEventOutUntilAnOutcomeComes() throws IOException {
    List.of("declined", "retried", "plain").forEach(id -> monitor.score(id, 1000, ""));
    monitor.score("own", 1000, ",\"label\":0");
    List.of("declined", "retried", "own").forEach(id -> monitor.label(id, 2000, "Unknown"));
    monitor.label("retried", 3000, "1");
    monitor.pass(100_000);

    assertThat(monitor.examples()).containsExactlyInAnyOrder("retried=1", "plain=0");
    assertThat(monitor.counts.totals).containsEntry("unreadable", 0L);
  }
}
