package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.data.internal.sample.PaymentStream;
import io.leafcast.enrich.internal.plan.Enrichment;
import io.leafcast.enrich.internal.state.LabelLog;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.kafka.internal.topics.TopicSetup;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Today's build takes over the history that the last release was killed computing. */
@Tag("slow")
@Timeout(900)
class EnrichUpgradeIT extends OnABroker {
  private static final int CARDS = 60;
  private static final List<String> SCORE =
      List.of("--enriched", "--id-field=id", "--with-features");

  private static ReleasedBuild released;
  private static Path model;

  private final PaymentStream payments = new PaymentStream(2, CARDS);
  private final List<ObjectNode> examples = new ArrayList<>();
  private int sent;

  @BeforeAll
  static void trainWithTheRelease(@TempDir Path files) throws Exception {
    released = ReleasedBuild.get(files);
    model = files.resolve("fraud.model");
    released
        .leafcast(
            files,
            List.of(
                "train", new PaymentStream(1, CARDS).write(files.resolve("payments.csv"), 6000)),
            List.of("--label=fraud", "--time-column=time", "--history-by=card,terminal"),
            List.of("--label-delay=1d", "--depth=3", "--effort=low", "--out", model))
        .succeed();
  }

  @ParameterizedTest
  @ValueSource(strings = {"kafka-streams", "flink"})
  void whatTheReleaseWasKilledEnrichingGetsTheReleasesOwnScores(String engine) throws Exception {
    TopicSetup.prepare(site.cluster, site.topics).prepareEnriched(site.cluster, site.topics);
    var oldest = new HashMap<TopicPartition, RecordsToDelete>();
    try (Child killed = released.service(site.folder, enrich(engine, "state"), "Enriching ");
        var events = new Offsets(site.cluster, site.topics.events())) {
      assertThat(killed.isAlive()).as(killed.err()).isTrue();
      pay(1000);
      events
          .latest()
          .forEach((partition, end) -> oldest.put(partition, RecordsToDelete.beforeOffset(end)));
      site.awaitCount(site.topics.enriched(), sent);
      // The next checkpoint may have begun already, but the one after it holds those events.
      int earlier = lastCheckpoint();
      Site.patiently().until(() -> !engine.equals("flink") || lastCheckpoint() >= earlier + 2);
      pay(300);
      site.awaitCount(site.topics.enriched(), sent);
      pay(1000);
    }
    // The first payments' labels come only now, as the release's monitor writes them.
    long written =
        examples.stream()
            .map(example -> site.send(site.topics.examples(), null, null, "" + example))
            .toList()
            .stream()
            .mapToLong(pending -> Cluster.await(pending).timestamp())
            .max()
            .orElseThrow();
    Site.patiently().until(() -> System.currentTimeMillis() > written + LabelLog.LAG);
    pay(300);
    released.leafcast(site.folder, "publish", model, site.flags()).succeed();
    Map<String, JsonNode> expected = scoresOfAnUnbrokenRelease();
    // Now only the release's state holds the oldest events.
    try (Admin admin = site.cluster.admin()) {
      admin.deleteRecords(oldest).all().get();
    }

    Commands.run(enrich(engine, "state"), "--until=now");
    site.scoreAll(engine, SCORE);

    Map<String, JsonNode> scores = site.scores(site.topics.scores());
    assertThat(site.read(site.topics.enriched())).hasSize(sent);
    assertThat(scores).hasSize(sent).containsOnlyKeys(expected.keySet());
    scores.forEach((id, score) -> assertThat(score).isEqualTo(expected.get(id)));
    assertThat(scores.values().stream().map(score -> score.get("probability")).distinct())
        .hasSizeGreaterThan(10);
  }

  private Map<String, JsonNode> scoresOfAnUnbrokenRelease() throws Exception {
    String replay = site.name + "-replay";
    List<String> aside = List.of("--enriched-topic", replay, "--until=now", "--application-id");
    released.leafcast(site.folder, enrich("kafka-streams", "replay"), aside, replay).succeed();
    String scores = replay + ".scores";
    released
        .leafcast(
            site.folder,
            site.score("kafka-streams", SCORE),
            aside,
            scores,
            "--scores-topic",
            scores)
        .succeed();
    return site.scores(scores);
  }

  /** The number of Flink's last complete checkpoint, or 0. */
  private int lastCheckpoint() {
    return lastCheckpoint(site.folder.resolve("state").toFile());
  }

  /** Flink deletes files all the while, which a file's own listing survives. */
  private static int lastCheckpoint(File folder) {
    if (new File(folder, "_metadata").exists()) {
      return Integer.parseInt(folder.getName().substring("chk-".length()));
    }
    return Stream.ofNullable(folder.listFiles(File::isDirectory))
        .flatMap(Stream::of)
        .mapToInt(EnrichUpgradeIT::lastCheckpoint)
        .max()
        .orElse(0);
  }

  private List<String> enrich(String engine, String state) {
    return Child.words(
        "enrich",
        model,
        site.flags(),
        "--engine",
        engine,
        "--state-dir",
        site.folder.resolve(state));
  }

  /** Each payment's key is its id, so that a card's payments lie in every partition. */
  private void pay(int count) {
    var pending = new ArrayList<Future<RecordMetadata>>();
    for (int i = 0; i < count; i++) {
      ObjectNode event = Commands.JSON.createObjectNode();
      List<String> cells = payments.next();
      for (int column = 0; column < cells.size(); column++) {
        event.put(PaymentStream.COLUMNS.get(column), cells.get(column));
      }
      if (sent == 0) {
        ObjectNode example =
            Commands.JSON
                .createObjectNode()
                .put("eventId", cells.get(0))
                .put("eventTime", System.currentTimeMillis())
                .put("version", 1)
                .put("margin", 0)
                .put("label", event.remove(PaymentStream.LABEL).asInt())
                .put("weight", 1);
        ObjectNode keys = example.putObject("features");
        Stream.of("time", "card", "terminal")
            .forEach(key -> keys.set(Enrichment.KEY_PREFIX + key, event.get(key)));
        examples.add(example);
      }
      pending.add(site.send(site.topics.events(), null, event.get("id").asText(), "" + event));
    }
    pending.forEach(Cluster::await);
    sent += count;
  }
}
