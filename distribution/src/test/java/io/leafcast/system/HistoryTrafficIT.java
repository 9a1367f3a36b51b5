package io.leafcast.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.data.internal.sample.PaymentStream;
import io.leafcast.enrich.internal.plan.Enrichment;
import io.leafcast.enrich.internal.plan.HistorySelector;
import io.leafcast.enrich.internal.status.StatusTopic;
import io.leafcast.history.RandomTraffic;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.model.Model;
import io.leafcast.model.internal.history.HistoryValues;
import io.leafcast.model.internal.history.Spans;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** History on real engines, under what producers, retention and operators really do. */
@Timeout(600)
@Tag("slow")
class HistoryTrafficIT extends OnASetClock {
  private static final int EVENTS = 450;
  private static final long EXPORT = Instant.parse("2026-05-15T00:00:00Z").toEpochMilli();
  private static final String HEADER = "id,time,card,terminal,amount,fraud,charged_back";

  /**
   * The rows as they were known at the export, and with all labels those before it and after it.
   */
  private final List<String> exported = new ArrayList<>(List.of(HEADER));

  private final List<String> earlier = new ArrayList<>(List.of(HEADER));
  private final List<String> later = new ArrayList<>(List.of(HEADER));
  private final List<RandomTraffic.Label> chargebacks = new ArrayList<>();

  private List<RandomTraffic.Expected> enriched() throws InterruptedException {
    var selector = new HistorySelector(HISTORY);
    return site.read(site.topics.enriched()).stream()
        .sorted(Comparator.comparingLong(ConsumerRecord::timestamp))
        .map(
            record -> {
              Enrichment found =
                  Enrichment.read(record.headers().lastHeader("leafcast.history").value());
              HistoryValues values = selector.select(found);
              return new RandomTraffic.Expected(
                  IntStream.range(0, values.size()).mapToObj(values::get).toList(),
                  found.isRepeat());
            })
        .toList();
  }

  /**
   * With as many partitions as before, the first run is killed. Otherwise only its state still has
   * the first events.
   */
  @ParameterizedTest
  @CsvSource({
    "kafka-streams, 1, 1",
    "kafka-streams, 3, 3",
    "flink, 1, 1",
    "flink, 3, 3",
    "kafka-streams, 1, 3",
    "kafka-streams, 2, 3",
    "flink, 1, 3"
  })
  void everyValueIsThatOfABruteForceCountAndOfPredict(String engine, int before, int after)
      throws Exception {
    open(before);
    var traffic = new RandomTraffic(engine.length() + 10L * before + after, EVENTS);
    // An idle partition's watermark rises for a moment past the last record.
    int half =
        IntStream.range(EVENTS / 2, EVENTS)
            .filter(
                i ->
                    traffic.events.get(i).timestamp() - traffic.events.get(i - 1).timestamp()
                        > 2850)
            .findFirst()
            .orElseThrow();
    sendLabels(traffic.labels);
    send(traffic.events.subList(0, half), before);
    if (before == after) {
      try (Child killed = Child.leafcast(site.folder, history.enrich(engine, "state", HISTORY))) {
        site.awaitCount(site.topics.enriched(), 1);
      }
    } else {
      history.enrichAll(engine, HISTORY);
      deleteEventsBefore(StatusTopic.read(site.cluster, site.topics).done());
      TopicSetup.addPartitions(site.cluster, site.topics.events(), after);
    }
    send(traffic.events.subList(half, EVENTS), after);

    history.enrichAll(engine, HISTORY);

    List<RandomTraffic.Expected> found = enriched();
    assertThat(found).containsExactlyElementsOf(traffic.expected(HISTORY));
    assertThat(StatusTopic.read(site.cluster, site.topics).plan().wasShuffled())
        .isEqualTo(after > 1);
    assertAsPredicted(traffic, found);
  }

  /**
   * The file has each event's last label, so it stands for the logs once no label is still to come.
   */
  private void assertAsPredicted(RandomTraffic traffic, List<RandomTraffic.Expected> found)
      throws IOException {
    Map<String, Object> labels = traffic.labelsAt(Long.MAX_VALUE);
    var lines = new ArrayList<String>();
    for (RandomTraffic.Event event : traffic.events) {
      var row = new HashMap<>(event.fields());
      row.put(
          "fraud", labels.getOrDefault(row.get("id").toString(), row.getOrDefault("fraud", 0L)));
      lines.add(Commands.JSON.valueToTree(row).toString());
    }
    Path file = Files.write(site.folder.resolve("events.jsonl"), lines);
    List<JsonNode> predicted =
        Commands.jsonLines(
            Commands.run(
                "predict", history.modelFile(HISTORY), file, "--id-field=id", "--with-features"));
    assertThat(
            IntStream.range(EVENTS - RandomTraffic.SETTLED, EVENTS)
                .filter(row -> !found.get(row).isRepeat()))
        .hasSizeGreaterThan(30)
        .allSatisfy(
            row ->
                assertThat(
                        HISTORY.names().stream()
                            .map(predicted.get(row).get("features")::get)
                            .map(
                                value ->
                                    value.isNumber()
                                        ? (Object) value.asDouble()
                                        : value.textValue())
                            .toList())
                    .isEqualTo(found.get(row).values()));
  }

  @Test
  void withChargebacksOfUpToSixtyDaysTheStreamCatchesTheFraudsThatEvaluateDoes() throws Exception {
    open(1);
    List<RandomTraffic.Event> events = payments();
    Path model = site.folder.resolve("fraud.model");
    Commands.run(
        "train",
        Files.write(site.folder.resolve("export.csv"), exported),
        List.of(
            "--label=fraud", "--time-column=time", "--label-time=charged_back", "--id-field=id"),
        List.of("--history-by=card,terminal", "--effort=low", "--threshold=0.2", "--out", model));
    List<Object> judged =
        List.of(
            model,
            Files.write(site.folder.resolve("later.csv"), later),
            "--past",
            Files.write(site.folder.resolve("earlier.csv"), earlier));
    chargebacks.sort(Comparator.comparingLong(RandomTraffic.Label::timestamp));
    Commands.run("publish", model, site.flags());
    sendLabels(chargebacks);
    send(events, 1);

    history.enrichAll("kafka-streams");
    site.scoreAll("kafka-streams");

    Map<String, JsonNode> scores = site.scores(site.topics.scores());
    List<JsonNode> predicted = Commands.jsonLines(Commands.run("predict", judged, "--id-field=id"));
    assertThat(predicted)
        .allSatisfy(
            row ->
                assertThat(scores.get(row.get("eventId").asText()).get("probability"))
                    .isEqualTo(row.get("probability")));
    long caught =
        chargebacks.stream()
            .map(label -> scores.get(label.id()))
            .filter(
                score ->
                    score.get("eventTime").asLong() >= EXPORT
                        && score.get("prediction").asInt() == 1)
            .count();
    assertThat(caught)
        .isGreaterThan(10)
        .isEqualTo(
            Commands.json(Commands.run("evaluate", judged, "--json").getBytes(UTF_8))
                .findValue("truePositives")
                .asLong());
    assertThat(Model.load(model).definition().provenance().parameters().get("labelWait"))
        .matches("(5[7-9]|60)d");
  }

  /** Every payment says that it is no fraud, and a fraud is charged back 1 to 60 days later. */
  private List<RandomTraffic.Event> payments() {
    var payments = new PaymentStream(3, 120);
    var events = new ArrayList<RandomTraffic.Event>();
    for (long time = 0; time < EXPORT + 40 * Spans.DAY; ) {
      List<String> cells = payments.next();
      time = Instant.parse(cells.get(1)).toEpochMilli();
      boolean isFraud = cells.get(5).equals("1");
      long known = time + 1000 * random.nextLong(Spans.DAY / 1000, 60 * Spans.DAY / 1000);
      String start = String.join(",", cells.subList(0, 5));
      String row = start + (isFraud ? ",1," + Instant.ofEpochMilli(known) : ",0,");
      (time < EXPORT ? earlier : later).add(row);
      if (time < EXPORT) {
        exported.add(known < EXPORT ? row : start + ",0,");
      }
      events.add(
          new RandomTraffic.Event(
              time,
              Map.of(
                  "id",
                  cells.get(0),
                  "time",
                  cells.get(1),
                  "card",
                  cells.get(2),
                  "terminal",
                  cells.get(3),
                  "amount",
                  cells.get(4),
                  "fraud",
                  0)));
      if (isFraud) {
        chargebacks.add(new RandomTraffic.Label(known - RandomTraffic.LAG, cells.get(0), "1"));
      }
    }
    return events;
  }
}
