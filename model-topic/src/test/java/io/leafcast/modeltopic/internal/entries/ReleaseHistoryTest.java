package io.leafcast.modeltopic.internal.entries;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.modeltopic.internal.entries.Entry.Release;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory.Released;
import io.leafcast.modeltopic.internal.listing.VersionListing;
import io.leafcast.schemas.internal.avro.BundledSchemas;
import java.io.IOException;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.io.DecoderFactory;
import org.junit.jupiter.api.Test;

class ReleaseHistoryTest {
  private static final List<Entry> ONE_OF_EACH =
      List.of(
          new Entry.Chunk("u", 0, new byte[] {1, 2}),
          new Entry.Version(1, "u", 2, "ab", 0, "ann"),
          new Release(0, "publish", 1, 1, 12.5, 1, 0, 2000, "ann"),
          new Entry.Prune(1, "ann"),
          new Entry.Pause(true, "ann"));

  private final ReleaseHistory history = new ReleaseHistory();
  private long offset;

  private static Release release(int buildsOn, String action, int live, int revokes, long lead) {
    return new Release(buildsOn, action, live, 0, 0, 0, revokes, lead, "");
  }

  private void store(int versions) {
    IntStream.rangeClosed(1, versions)
        .forEach(n -> history.add(new Entry.Version(n, "u" + n, 1, "", 0, ""), offset++, 0));
  }

  private void add(long time, String action, int live, int revokes, long lead) {
    assertThat(
            history.add(
                release(history.releases().size(), action, live, revokes, lead), offset++, time))
        .isTrue();
  }

  @Property(tries = 300, seed = "1")
  void anEventGetsTheLastReleaseInTheLogThatIsInEffectOrElseTheFirst(@ForAll long seed) {
    var random = new SplittableRandom(seed);
    var log = new ReleaseHistory();
    log.add(ONE_OF_EACH.get(1), 0, 0);
    long time = 0;
    for (int n = 0, count = 1 + random.nextInt(8); n < count; n++) {
      time += 1000L * random.nextInt(4);
      log.add(
          release(n, "publish", 1, 0, 2000 + 1000L * random.nextInt(3) * random.nextInt(5)),
          n + 1,
          time);
    }

    var schedule = new ReleaseSchedule(log);

    for (long event = -1000; event < time + 12_000; event += event % 1000 == 0 ? 999 : 1) {
      int expected = 1;
      for (Released released : log.releases()) {
        expected = released.effectiveAt() <= event ? released.release().number() : expected;
      }
      assertThat(schedule.at(event).release()).isEqualTo(expected);
    }
  }

  @Test
  void ignoresTakenNumbersAndReleasesThatDoNotFit() {
    store(1);
    add(0, "publish", 1, 0, 2000);

    assertThat(
            List.of(
                new Entry.Version(1, "late", 1, "", 0, ""),
                new Entry.Version(3, "early", 1, "", 0, ""),
                release(0, "publish", 1, 0, 2000),
                release(1, "publish", 2, 0, 2000),
                release(1, "publish", 1, 0, 1999),
                release(1, "publish", 1, 0, Long.MAX_VALUE),
                new Entry.Prune(-1, "")))
        .noneMatch(entry -> history.add(entry, offset++, 0));
  }

  @Test
  void rollbacksWalkBackThroughWhatWasLive() {
    store(4);
    IntStream.rangeClosed(1, 3).forEach(n -> add(n * 10_000L, "publish", n, 0, 2000));
    add(40_000, "publish", 4, 0, 3_600_000);
    add(50_000, "rollback", 2, 0, 2000);

    assertThat(history.liveVersions(45_000)).containsExactly(3, 2, 1);
    assertThat(history.liveVersions(9_000_000)).containsExactly(2, 1);
    assertThat(new ReleaseSchedule(history).at(9_000_000).version()).isEqualTo(2);
  }

  @Test
  void aRevokedVersionLeavesEarlierReleasesButNotLaterOnes() {
    store(3);
    IntStream.rangeClosed(1, 3).forEach(n -> add(n * 10_000L, "publish", n, 0, 2000));
    add(40_000, "rollback", 2, 3, 2000);
    add(50_000, "rollback", 1, 2, 2000);
    add(60_000, "promote", 3, 0, 2000);

    assertThat(new ReleaseSchedule(history).spans())
        .extracting(span -> span.version() + (span.revoked() ? "!" : ""))
        .containsExactly("1", "1!", "1!", "1!", "1", "3");
  }

  @Test
  void format1EntriesAreReadAsTheyWereWrittenAndByAvroToo() throws IOException {
    byte[] fixture = getClass().getResourceAsStream("/formats/entries-1.hex").readAllBytes();
    List<byte[]> values = new String(fixture, UTF_8).lines().map(HexFormat.of()::parseHex).toList();

    assertThat(values.stream().map(value -> EntryFormat.read(value).orElseThrow()).toList())
        .usingRecursiveComparison()
        .isEqualTo(ONE_OF_EACH);
    var avro = new GenericDatumReader<>(BundledSchemas.load("model-topic-entry"));
    var read = new StringBuilder();
    for (Entry entry : ONE_OF_EACH) {
      var decoder = DecoderFactory.get().binaryDecoder(EntryFormat.write(entry), null);
      read.append(avro.read(null, decoder));
      assertThat(decoder.isEnd()).isTrue();
    }
    assertThat(read)
        .contains("\"sha256\": \"ab\"", "\"canaryPercent\": 12.5", "\"leadMillis\": 2000");
  }

  @Test
  void format2EntriesAreReadAsTheyWereWrittenAndByAvroToo() throws IOException {
    byte[] fixture = getClass().getResourceAsStream("/formats/entries-2.hex").readAllBytes();
    List<byte[]> values = new String(fixture, UTF_8).lines().map(HexFormat.of()::parseHex).toList();
    List<Entry> entries =
        List.of(new Entry.Settings(0, Map.of("id-field", "id"), "me"), new Entry.Prepare(1, "me"));

    assertThat(values.stream().map(value -> EntryFormat.read(value).orElseThrow()).toList())
        .isEqualTo(entries);
    assertThat(entries.stream().map(EntryFormat::write)).containsExactlyElementsOf(values);
    var avro = new GenericDatumReader<Object>(BundledSchemas.load("model-topic-entry"));
    assertThat(avro.read(null, DecoderFactory.get().binaryDecoder(values.get(0), null)).toString())
        .contains("\"id-field\": \"id\"");
  }

  @Test
  void settingsTakeEffectByTheSwapRuleAndTheFirstOfTwoWins() {
    assertThat(history.add(new Entry.Settings(0, Map.of("id-field", "a"), ""), 0, 1000)).isTrue();
    assertThat(history.add(new Entry.Settings(0, Map.of("id-field", "b"), ""), 1, 1001)).isFalse();
    assertThat(history.add(new Entry.Settings(1, Map.of("keep", "never"), ""), 2, 1002)).isFalse();

    assertThat(history.settings().at(2999).isEmpty()).isTrue();
    assertThat(history.settings().at(3000).byWord()).isEqualTo(Map.of("id-field", "a"));
  }

  @Property(tries = 1000, seed = "2")
  void damagedEntriesNeverBreakAReader(@ForAll long seed) {
    var random = new SplittableRandom(seed);
    var log = new ReleaseHistory();
    for (int n = 0; n < 12; n++) {
      byte[] value = EntryFormat.write(ONE_OF_EACH.get(n % 4));
      value[random.nextInt(value.length)] ^= (byte) (random.nextInt(256) * random.nextInt(2));
      int at = n;
      EntryFormat.read(value).ifPresent(entry -> log.add(entry, at, at));
    }

    assertThat(new ReleaseSchedule(log).spans()).allMatch(span -> log.has(span.version()));
    assertThat(new VersionListing(log, Instant.EPOCH).table(20)).isNotEmpty();
  }
}
