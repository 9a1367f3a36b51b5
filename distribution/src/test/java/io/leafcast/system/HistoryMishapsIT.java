package io.leafcast.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.data.internal.sample.PaymentStream;
import io.leafcast.history.RandomEvents;
import io.leafcast.history.RandomTraffic;
import io.leafcast.kafka.internal.topics.Retention;
import io.leafcast.kafka.internal.topics.Topic;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.model.internal.history.HistoryDefinition;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** History through losses, new partitions and stalls. */
@Timeout(600)
@Tag("slow")
class HistoryMishapsIT extends OnASetClock {
  @Test
  void aLossIsFlaggedForAWindowAndARebuildThatLacksEventsIsRefused() throws Exception {
    open(1);
    HistoryDefinition counts =
        HISTORY.only(feature -> feature.name().equals("count by card over 24m"));
    site.publish(RandomEvents.model(counts).definition());
    long start = System.currentTimeMillis() - RandomEvents.MINUTE;
    List<RandomTraffic.Event> events =
        IntStream.range(0, 201)
            .mapToObj(
                id ->
                    new RandomTraffic.Event(
                        start + id,
                        Map.of(
                            "id",
                            id,
                            "card",
                            "a",
                            "amount",
                            1,
                            "time",
                            RandomEvents.START + id * RandomEvents.MINUTE)))
            .toList();
    send(events.subList(0, 100), 1);
    history.enrichAll("kafka-streams");
    send(events.subList(100, 200), 1);
    deleteEventsBefore(Map.of(new TopicPartition(site.topics.events(), 0), 110L));

    history.enrichAll("kafka-streams");
    site.scoreAll("kafka-streams");

    List<Integer> cold =
        site.scores(site.topics.scores()).values().stream()
            .filter(score -> score.get("flags").toString().contains("cold-history"))
            .map(score -> score.get("eventId").asInt())
            .toList();
    assertThat(cold).contains(0, 23, 110, 133).allMatch(id -> id < 26 || (id >= 110 && id < 143));
    send(events.subList(200, 201), 1);
    List<String> anew =
        Child.words(
            history.enrich("kafka-streams", "state"),
            "--application-id",
            site.name + "-anew",
            "--until=now");
    assertThat(Commands.attempt(anew).err())
        .contains("retention has removed up to 110 events", "--allow-cold");
    assertThat(Commands.attempt(history.enrich("flink", "lost"), "--until=now").err())
        .contains("would have to be rebuilt");
    Commands.run(anew, "--allow-cold");
  }

  @Test
  void aFileThatIsSentFirstAndUnsortedGetsTheScoresOfPredictAlsoOnAddedPartitions()
      throws Exception {
    var payments = new PaymentStream(1, 40);
    Path model = site.folder.resolve("fraud.model");
    Commands.run(
        "train",
        payments.write(site.folder.resolve("past.csv"), 5000),
        List.of(
            "--label=fraud", "--time-column=time", "--id-field=id", "--history-by=card,terminal"),
        List.of("--label-delay=1d", "--effort=low", "--out", model));
    List<String> rows =
        new ArrayList<>(Files.readAllLines(payments.write(site.folder.resolve("all.csv"), 1300)));
    rows.replaceAll(row -> random.nextInt(10) == 0 ? row.replaceFirst(",[01]$", ",") : row);
    List<String> first = new ArrayList<>(rows.subList(1, 1001));
    first.addAll(rows.subList(500, 540));
    Collections.shuffle(first, random);
    first.add(0, rows.get(0));
    List<String> second = Stream.concat(Stream.of(rows.get(0)), rows.stream().skip(1001)).toList();
    Path[] files = {
      Files.write(site.folder.resolve("first.csv"), first),
      Files.write(site.folder.resolve("second.csv"), second)
    };
    Topics topics = Topics.named(site.name + "-new");
    List<String> flags =
        List.of("--name", topics.name(), "--bootstrap-servers", broker.bootstrapServers());

    Commands.run("send", files[0], flags);
    try (Child run =
        Child.leafcast(
            site.folder,
            "run",
            model,
            flags,
            "--label-wait=1s",
            "--port=0",
            "--state-dir",
            site.folder.resolve("state"))) {
      site.awaitCount(topics.scores(), 1040);
      assertThat(run.err())
          .contains(
              "with no shuffle",
              "Raised the retention of " + topics.events(),
              "Raised the retention of " + topics.labels());
      TopicSetup.addPartitions(site.cluster, topics.events(), 3);
      run.awaitText("goes on with a shuffle");
      sendToTheLastPartition(topics, Commands.run("predict", model, files[1], "--with-features"));
      site.awaitCount(topics.scores(), 1340);
      long known = rows.stream().skip(1).filter(row -> !row.endsWith(",")).count();
      site.awaitCount(topics.examples(), (int) known);
      run.terminate().succeed();
      assertRetentionOnlyRises(topics, flags);
      assertThat(site.read(topics.examples())).hasSize((int) known);
    }

    assertThat(
            site.read(topics.scores()).stream()
                .map(record -> answer(Commands.json(record.value())))
                .sorted())
        .containsExactlyElementsOf(
            Commands.jsonLines(Commands.run("predict", model, List.of(files), "--id-field=id"))
                .stream()
                .map(HistoryMishapsIT::answer)
                .sorted()
                .toList());
  }

  @Test
  void aScorerIsNotReadyWhileEnrichHasStalled() throws Exception {
    history = new HistorySite(site);
    site.publish(RandomEvents.model(HISTORY).definition());
    try (Child scorer = site.startScorer("kafka-streams", "scorer", "--port=0")) {
      String ready = scorer.address() + "/ready";
      Site.patiently().until(() -> Commands.get(ready).statusCode() == 200);
      history.send(5, event -> 0);
      scorer.awaitText("see whether leafcast enrich runs");
      assertThat(Commands.get(ready).statusCode()).isEqualTo(503);
      history.enrichAll("kafka-streams");
      Site.patiently().until(() -> Commands.get(ready).statusCode() == 200);
    }
  }

  private void sendToTheLastPartition(Topics topics, String scoredRows) {
    try (var producer = site.cluster.producer(Map.of())) {
      for (JsonNode row : Commands.jsonLines(scoredRows)) {
        ObjectNode event = ((ObjectNode) row.get("features")).retain(PaymentStream.COLUMNS);
        event.set(
            "fraud", event.get("fraud").isNull() ? event.textNode("unknown") : event.get("fraud"));
        producer.send(
            new ProducerRecord<>(topics.events(), 2, null, event.toString().getBytes(UTF_8)));
      }
    }
  }

  private static String answer(JsonNode score) {
    return score.get("eventId").asText()
        + " "
        + score.get("probability")
        + " "
        + score.get("flags").toString().contains("repeat");
  }

  private void assertRetentionOnlyRises(Topics topics, List<String> flags) {
    assertThat(Commands.attempt("settings", "set", "--keep=7d", flags).err())
        .contains("keep 34d at least");
    try (Admin admin = site.cluster.admin()) {
      Retention.atLeast(admin, topics.labels(), Duration.ofDays(90), "a longer label wait");
    }
    Site.patiently()
        .until(
            () ->
                TopicSetup.prepare(site.cluster, topics.with(Topic.EVENTS, topics.labels()))
                    .events()
                    .settings()
                    .get("retention.ms")
                    .equals("7776000001"));
  }
}
