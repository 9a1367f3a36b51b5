package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.data.PublicData;
import io.leafcast.data.internal.open.Tables;
import io.leafcast.data.internal.sample.ClickStream;
import io.leafcast.data.internal.table.Table;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.kafka.internal.topics.TopicSetup;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The monitor as processes of its own, on a real broker. */
@Timeout(400)
class MonitorIT extends OnABroker {
  private Child monitor(String instance) throws IOException {
    Path kafka =
        Files.writeString(
            site.folder.resolve("quick.properties"),
            "bootstrap.servers="
                + broker.bootstrapServers()
                + "\n"
                + "session.timeout.ms=6000\n"
                + "heartbeat.interval.ms=1000\n"
                + "transaction.timeout.ms=15000\n");
    return Child.leafcast(
        site.folder,
        "monitor",
        "--name",
        site.name,
        "--kafka-config",
        kafka,
        "--port",
        0,
        "--label-wait",
        "20s",
        "--second-label=ignore",
        "--window",
        "1s",
        "--state-dir",
        site.folder.resolve(instance));
  }

  @Test
  void lateShuffledLabelsGiveWhatEvaluateGivesWithTwoInstancesAndAKill() throws Exception {
    Path data = site.folder.resolve("clicks.csv");
    ClickStream.write(data, 1, 12_000, false);
    monitorWithAKill(data, ClickStream.LABEL, "1", "site");
  }

  @Test
  @Tag("slow")
  void theSameOnTheBanksCalls() throws Exception {
    monitorWithAKill(PublicData.file("bank/bank-full.csv"), "y", "yes", "job");
  }

  @Test
  void oldEventsBehindANewerOneKeepTheirLabelsWhileTheScorerIsBehind() throws Exception {
    site.alter(site.topics.events(), Map.of("message.timestamp.type", "CreateTime"));
    TopicSetup.prepareFeedback(site.cluster, site.topics);
    site.alter(site.topics.labels(), Map.of("message.timestamp.type", "CreateTime"));
    site.publish();
    long hour = Duration.ofHours(1).toMillis();
    long now = System.currentTimeMillis();
    for (int id = 0; id <= 20; id++) {
      long time = now - (id == 0 ? 2 : 12) * hour;
      site.send(site.topics.events(), time, "one partition", "{\"n0\":1,\"id\":\"00" + id + "\"}");
      // The label's spelling of the id must not lead to another partition of the join.
      site.send(site.topics.labels(), time + 1000, id + ".0", "1").get();
    }

    try (Child monitor = site.startMonitor("monitor", "--label-wait=1h")) {
      monitor.awaitText("Joining");
      // Two commits give the monitor time for a watermark before any score.
      try (var labels = new Offsets(site.cluster, site.topics.labels())) {
        for (int round = 0; round < 2; round++) {
          site.send(site.topics.labels(), now, "nobody", "1").get();
          Map<TopicPartition, Long> ends = labels.latest();
          Site.patiently()
              .until(
                  () ->
                      labels.committed("leafcast-monitor-" + site.name).values().stream()
                              .mapToLong(offset -> offset)
                              .sum()
                          == ends.values().stream().mapToLong(offset -> offset).sum());
        }
      }
      site.scoreAll("kafka-streams", "--id-field", "id");
      site.awaitCount(site.topics.examples(), 21);
    }

    assertThat(site.tail("examples"))
        .hasSize(21)
        .allMatch(example -> example.get("label").asInt() == 1);
  }

  private void monitorWithAKill(Path data, String label, String positive, String key)
      throws Exception {
    Path model = site.folder.resolve("trained.model");
    Commands.run(
        "train",
        data,
        "--label",
        label,
        "--out",
        model,
        "--publish",
        "--depth",
        3,
        "--rounds",
        20,
        site.flags());
    List<Map<String, String>> rows = rows(data);
    long[] times = sendEvents(rows, label, key);
    // As for clicks, only the positives have labels. Each is stamped up to the wait after its
    // event.
    var random = new Random(1);
    List<Integer> positives =
        IntStream.range(0, rows.size())
            .filter(row -> rows.get(row).get(label).equals(positive))
            .boxed()
            .collect(Collectors.toList());
    Collections.shuffle(positives, random);
    TopicSetup.prepareFeedback(site.cluster, site.topics);
    for (int row : Stream.concat(positives.stream(), positives.stream().limit(7)).toList()) {
      site.send(
          site.topics.labels(),
          times[row] + random.nextInt(20_000),
          "row" + row,
          "{\"label\":\"" + positive + "\"}");
    }
    site.send(site.topics.labels(), times[0] - 60_000, "no such row", "1").get();

    try (Child first = monitor("first");
        Child second = monitor("second")) {
      site.scoreAll("kafka-streams", "--id-field", "row");
      site.awaitCount(site.topics.examples(), rows.size() / 4);
      first.close();
      Site.patiently()
          .pollInterval(Duration.ofSeconds(1))
          .until(() -> total(site.tail("metrics"), "labelled") >= rows.size());
      second.terminate().succeed();
    }

    List<JsonNode> windows = site.tail("metrics");
    assertThat(
            List.of(
                total(windows, "scored"), total(windows, "labelled"), total(windows, "positives")))
        .containsExactly(rows.size(), rows.size(), positives.size());
    assertThat(site.read(site.topics.examples())).hasSameSizeAs(rows);
    assertThat(windows.get(windows.size() - 1).get("strayLabels"))
        .hasToString("{\"duplicate\":7,\"late\":0,\"orphan\":1,\"unreadable\":0}");
    assertAsEvaluated(windows, model, data, times);
  }

  private void assertAsEvaluated(List<JsonNode> windows, Path model, Path data, long[] times)
      throws IOException {
    List<String> lines = Files.readAllLines(data);
    for (JsonNode window :
        windows.stream().filter(each -> each.get("labelled").asInt() > 0).toList()) {
      List<String> own =
          IntStream.range(0, times.length)
              .filter(row -> times[row] / 1000 == window.get("windowStart").asLong() / 1000)
              .mapToObj(row -> lines.get(row + 1))
              .toList();
      List<JsonNode> records =
          windows.stream()
              .filter(each -> each.get("windowStart").equals(window.get("windowStart")))
              .toList();
      assertThat(List.of(total(records, "scored"), window.get("labelled").asInt()))
          .containsOnly(own.size());
      if (window.get("positives").asInt() > 0) {
        Path file =
            Files.write(
                site.folder.resolve("window.csv"),
                Stream.concat(Stream.of(lines.get(0)), own.stream()).toList());
        JsonNode offline =
            Commands.JSON.readTree(Commands.run("evaluate", model, file, "--json")).get("model");
        assertThat(window.get("logLoss").asDouble())
            .isCloseTo(offline.get("logLoss").asDouble(), within(1e-12));
        assertThat(window.get("auc").asDouble())
            .isCloseTo(offline.get("auc").asDouble(), within(0.002));
      }
    }
  }

  private static List<Map<String, String>> rows(Path data) {
    Table table = Tables.open(data);
    var rows = new ArrayList<Map<String, String>>();
    table.forEach(
        row ->
            rows.add(
                IntStream.range(0, table.columns().size())
                    .boxed()
                    .collect(Collectors.toMap(table.columns()::get, row::cell))));
    return rows;
  }

  /**
   * Sends the rows without their labels, under keys that are not their ids, and returns their
   * times.
   */
  private long[] sendEvents(List<Map<String, String>> rows, String label, String key)
      throws Exception {
    var sent = new ArrayList<Future<RecordMetadata>>();
    for (Map<String, String> row : rows) {
      ObjectNode event = Commands.JSON.<ObjectNode>valueToTree(row).put("row", "row" + sent.size());
      sent.add(
          site.send(site.topics.events(), null, row.get(key), event.without(label).toString()));
    }
    var times = new long[sent.size()];
    for (int row = 0; row < times.length; row++) {
      times[row] = sent.get(row).get().timestamp();
    }
    return times;
  }

  private static int total(List<JsonNode> windows, String field) {
    return windows.stream().mapToInt(window -> window.get(field).asInt()).sum();
  }

  @Test
  @Tag("slow")
  void aSecondIdIsRefusedBesideTheFirstAndAfterItAndAllPositiveLabelsGetAWarning()
      throws Exception {
    site.publish();
    try (Child first =
        site.startMonitor("first", "--window=1s", "--label-wait=20s", "--unlabelled=skip")) {
      first.awaitText("Joining");
      assertASecondIdIsRefused();
      for (int id = 0; id < 31; id++) {
        site.send(site.topics.labels(), null, "e" + id, "1");
        site.send(site.topics.events(), null, null, "{\"id\":\"e" + id + "\",\"n0\":1}").get();
      }
      site.scoreAll("kafka-streams", "--id-field=id");
      first.awaitText("Every label so far is positive").terminate().succeed();
    }
    assertASecondIdIsRefused();
  }

  private void assertASecondIdIsRefused() {
    Commands.Result second =
        Commands.attempt(
            "monitor",
            site.flags(),
            "--application-id=second",
            "--label-wait=20s",
            "--port=0",
            "--state-dir",
            site.folder.resolve("second"));
    assertThat(second.code()).isOne();
    assertThat(second.err())
        .contains("every example again", "--application-id leafcast-monitor-" + site.name);
  }
}
