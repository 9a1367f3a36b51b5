package io.leafcast.monitor.internal;

import static io.leafcast.monitor.internal.DrivenMonitor.total;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.model.internal.history.Spans;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.streams.KeyValue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A score that repeats an earlier one. */
class RetriesTest {
  @TempDir Path folder;
  private DrivenMonitor monitor;

  @BeforeEach
  void start() {
    monitor = new DrivenMonitor(folder);
  }

  @AfterEach
  void stop() {
    monitor.close();
  }

  @Test
  void aRetryMakesNoSecondExampleWithinAnHour() throws IOException {
    Stream.of("a", "b", "a", "b", "a").forEach(id -> monitor.score(id, 1000, ""));
    monitor.label("a", 5000, "1");
    monitor.pass(100_000);

    assertThat(monitor.examples()).containsExactly("a=1", "b=0");
    assertThat(total(monitor.metrics(), "labelled")).isEqualTo(2);
    assertThat(monitor.counts.totals).containsEntry("retry", 3L).containsEntry("repeatedId", 0L);

    monitor.pass(2 * Spans.HOUR);
    monitor.score("b", 2 * Spans.HOUR, "");
    monitor.pass(Spans.DAY);
    assertThat(monitor.examples()).containsExactly("b=0");
  }

  @Test
  void aRetryThatEnrichHasFlaggedCountsAsTrafficToo() throws IOException {
    monitor.score("a", 1000, "");
    monitor.score("seen long ago", 1500, ",\"flags\":[\"repeat\"]");
    monitor.pass(100_000);

    List<JsonNode> metrics = monitor.metrics();
    assertThat(monitor.examples()).containsExactly("a=0");
    assertThat(List.of(total(metrics, "scored"), total(metrics, "labelled"))).hasToString("[2, 1]");
    assertThat(monitor.counts.totals).containsEntry("retry", 1L);
  }

  @Test
  void aRetryIsRecognisedAfterARestart() throws IOException {
    monitor.score("a", 1000, "");
    var stored = new ArrayList<KeyValue<byte[], byte[]>>();
    try (var entries = monitor.joinStore().all()) {
      entries.forEachRemaining(stored::add);
    }
    monitor.close();
    start();
    monitor.joinStore().putAll(stored);
    monitor.score("a", 2000, "");
    monitor.pass(100_000);

    assertThat(monitor.examples()).containsExactly("a=0");
  }
}
