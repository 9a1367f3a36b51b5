package io.leafcast.monitor.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.kafka.internal.clients.PackedRecord;
import io.leafcast.model.internal.math.Hashes;
import io.leafcast.monitor.internal.join.KeyByEventId;
import io.leafcast.monitor.internal.state.Message;
import io.leafcast.monitor.internal.state.MessageFormat;
import io.leafcast.monitor.internal.state.TimeQueue;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.IntegerSerializer;
import org.apache.kafka.common.serialization.LongSerializer;
import org.apache.kafka.streams.processor.api.MockProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EventIdJoinTest {
  private DrivenMonitor monitor;

  @BeforeEach
  void start(@TempDir Path folder) {
    monitor = new DrivenMonitor(folder);
  }

  @AfterEach
  void stop() {
    monitor.close();
  }

  @Test
  void aLabelJoinsItsScoreHoweverTheIdIsWritten() throws IOException {
    List<String> ids = List.of("1", "2", "3", "4", "5", "006", "7.0", "72340172838076673", "a");
    ids.forEach(id -> monitor.score(id, 1000, ""));
    monitor.score("A", 1000, "");
    monitor.label("1.0", 2000, "1");
    monitor.label("\"2\"", 2000, "1");
    monitor.put("t.labels", new LongSerializer().serialize("t", 3L), "1", 2000);
    monitor.put("t.labels", new IntegerSerializer().serialize("t", 4), "1", 2000);
    monitor.put("t.labels", (byte[]) null, "{\"eventId\":5.0,\"label\":1}", 2000);
    monitor.label("6", 2000, "1");
    monitor.label("7", 2000, "1");
    monitor.put("t.labels", new LongSerializer().serialize("t", 0x0101010101010101L), "1", 2000);
    monitor.label(" a", 2000, "1");
    monitor.label("4.11111E+15", 2000, "1");
    monitor.label("None", 2000, "1");
    monitor.pass(100_000);

    assertThat(monitor.examples())
        .containsExactlyInAnyOrderElementsOf(
            Stream.concat(ids.stream().map(id -> id + "=1"), Stream.of("A=0")).toList());
    assertThat(monitor.counts.totals).containsEntry("unreadable", 2L).containsEntry("orphan", 0L);
  }

  @Test
  void anEventFromBeforeTheUpgradeGoesWhereItsLabelWasStored(@TempDir Path folder) {
    var rules = DrivenMonitor.rules(Duration.ofSeconds(10), Duration.ofSeconds(60), true, 1024);
    try (var upgraded = new DrivenMonitor(folder, rules, 5000)) {
      var out = new MockProcessorContext<byte[], byte[]>();
      out.setRecordMetadata("t.scores", 0, 0);
      out.setCurrentSystemTimeMs(0);
      var intake = new KeyByEventId(upgraded.context);
      intake.init(out);
      var partitions = new ArrayList<Long>();
      for (long time : new long[] {4999, 5000}) {
        byte[] score = DrivenMonitor.scoreJson("007", time, "").getBytes(UTF_8);
        intake.process(new Record<>(null, PackedRecord.of(0, null, score, List.of()).batch(0), 0));
        byte[] key = out.forwarded().get(out.forwarded().size() - 1).record().key();
        partitions.add((long) KeyByEventId.partitionOf(key));
      }

      assertThat(partitions)
          .doesNotHaveDuplicates()
          .containsExactly(Hashes.of("007") & 1023, Hashes.of("7") & 1023);
    }
  }

  @Test
  void aLabelThatIsStoredUnderItsIdAsWrittenStillJoinsAndExpires() throws IOException {
    KeyValueStore<byte[], byte[]> store = monitor.joinStore();
    store.put(
        "L007".getBytes(UTF_8),
        MessageFormat.write(
            new Message.LabelsOfId(
                2000, Message.Fate.OPEN, List.of(new Message.Labelled("", 2000, "1", 1)))));
    new TimeQueue(store, 'l')
        .put(2000, "\0x", MessageFormat.write(new Message.Ids(List.of(), List.of("007"))));
    monitor.score("007", 1000, "");
    monitor.pass(500_000);

    assertThat(monitor.examples()).containsExactly("007=1");
    assertThat(store.get("L007".getBytes(UTF_8))).isNull();
  }
}
