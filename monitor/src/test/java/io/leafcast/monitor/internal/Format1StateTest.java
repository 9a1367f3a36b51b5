package io.leafcast.monitor.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.leafcast.monitor.internal.join.migration.Format1Join;
import io.leafcast.monitor.internal.state.Message;
import io.leafcast.monitor.internal.state.PackedScores;
import io.leafcast.monitor.internal.state.TimeQueue;
import io.leafcast.monitor.internal.windows.PartialWindows;
import io.leafcast.schemas.internal.avro.AvroOutput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.apache.kafka.streams.state.KeyValueStore;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class Format1StateTest {
  @AutoClose private DrivenMonitor monitor;

  @BeforeEach
  void start(@TempDir Path folder) {
    var rules = DrivenMonitor.rules(Duration.ofSeconds(10), Duration.ofSeconds(60), true, 1);
    monitor = new DrivenMonitor(folder, rules);
  }

  @Test
  void theStoreOfFormat1IsTakenOverWhole() throws IOException {
    KeyValueStore<byte[], byte[]> store = monitor.joinStore();
    for (String id : List.of("a", "b")) {
      new TimeQueue(store, 'w')
          .put(
              21_000,
              "offset " + id,
              format1(0)
                  .writeString(id)
                  .writeLong(21_000)
                  .writeBoolean(false)
                  .writeString(DrivenMonitor.scoreJson(id, 21_000, ""))
                  .toByteArray());
    }
    store.put(
        "La".getBytes(UTF_8),
        format1(1)
            .writeString("a")
            .writeLong(22_000)
            .writeString("1")
            .writeDouble(1)
            .toByteArray());
    new TimeQueue(store, 'l').put(22_000, "a", new byte[1]);
    store.put("Fdone".getBytes(UTF_8), new byte[1]);
    new TimeQueue(store, 'f').put(5000, "done", new byte[1]);
    monitor.label("done", 23_000, "1");
    monitor.pass(500_000);

    assertThat(monitor.examples()).containsExactly("a=1", "b=0");
    assertThat(monitor.metrics().stream().mapToLong(record -> record.path("scored").asLong()).sum())
        .isEqualTo(2);
    assertThat(monitor.counts.totals).containsEntry("late", 1L).containsEntry("orphan", 0L);
    try (var entries = store.all()) {
      assertThat(entries).toIterable().as("only the mark").hasSize(1);
    }
  }

  @Test
  void theInputsOfFormat1OpenWhole() throws IOException {
    List<String> stored = Files.readAllLines(Path.of("src/test/resources/formats/state-1.hex"));
    var windows = new PartialWindows(monitor.context);
    byte[] score =
        format1(0)
            .writeString("é")
            .writeLong(7)
            .writeBoolean(true)
            .writeString(DrivenMonitor.scoreJson("é", 7, ",\"label\":1"))
            .toByteArray();
    byte[] withoutFields = HexFormat.of().parseHex(stored.get(0));
    assertThat(score).startsWith(Arrays.copyOf(withoutFields, withoutFields.length - 3));

    var scores = (Message.Scores) Format1Join.read(score, windows);

    assertThat(scores.haveLabels()).isTrue();
    assertThat(PackedScores.read(scores))
        .extracting(
            row -> row.score().eventId, row -> row.score().eventTime, row -> row.score().label)
        .containsExactly(tuple("é", 7L, 1));
    assertThat(windows.messages()).as("the score is counted").hasSize(1);
    assertThat(Format1Join.read(HexFormat.of().parseHex(stored.get(1)), windows))
        .isEqualTo(new Message.Labels(List.of(new Message.Labelled("id", 8, "yes", 0.5))));
  }

  private static AvroOutput format1(int kind) {
    return new AvroOutput().writeLong(1).writeLong(kind);
  }
}
