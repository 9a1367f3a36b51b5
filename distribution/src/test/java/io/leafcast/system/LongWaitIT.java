package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.model.internal.math.Logistic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Card fraud as it is: 0.2% positives, and chargebacks that replace a settlement weeks later. */
@Tag("slow")
@Timeout(600)
class LongWaitIT extends OnABroker {
  private static final long DAY = Spans.DAY;
  private static final long WAIT = 60 * DAY;
  private static final int A_DAY = 1000;
  private static final String HEADER = "amount,velocity,channel,fraud";

  @TempDir static Path files;
  private static Path model;

  /** {@code chargeback} is how long after the payment one comes, or -1 if none does. */
  private record Payment(
      String id, long time, double amount, double velocity, String channel, long chargeback) {
    String row(long labelAge) {
      return amount
          + ","
          + velocity
          + ","
          + channel
          + ","
          + (chargeback >= 0 && chargeback <= labelAge ? 1 : 0);
    }
  }

  private final long now = System.currentTimeMillis();

  @BeforeAll
  static void train() throws IOException {
    model = files.resolve("fraud.model");
    Commands.run(
        "train",
        write(files.resolve("past.csv"), payments(1, 0, 100 * A_DAY), WAIT),
        "--label=fraud",
        "--depth=2",
        "--effort=low",
        "--threshold=0.03",
        "--out",
        model);
  }

  private static List<Payment> payments(long seed, long from, int count) {
    var random = new Random(seed);
    var payments = new ArrayList<Payment>();
    for (int row = 0; row < count; row++) {
      double size = random.nextGaussian();
      double velocity = random.nextGaussian();
      boolean isOnline = random.nextInt(4) == 0;
      boolean isFraud =
          random.nextDouble()
              < Logistic.probability(-8.3 + 1.5 * size + 1.2 * velocity + (isOnline ? 1 : 0));
      payments.add(
          new Payment(
              "p" + row,
              from + row * DAY / A_DAY,
              Math.rint(4000 * Math.exp(size)) / 100,
              Math.rint(100 * velocity) / 100,
              isOnline ? "web" : "shop",
              isFraud ? Spans.HOUR + (long) (Math.pow(random.nextDouble(), 2) * 66 * DAY) : -1));
    }
    return payments;
  }

  private static Path write(Path file, List<Payment> payments, long labelAge) throws IOException {
    return Files.write(
        file,
        Stream.concat(Stream.of(HEADER), payments.stream().map(payment -> payment.row(labelAge)))
            .toList());
  }

  /** Plays the days that end now. No payment is about to reach an age at which it is measured. */
  private List<Payment> play(int days) throws Exception {
    Map<String, String> keptWithItsTime =
        Map.of("retention.ms", "-1", "message.timestamp.type", "CreateTime");
    site.alter(site.topics.events(), keptWithItsTime);
    TopicSetup.prepareFeedback(site.cluster, site.topics);
    site.alter(site.topics.labels(), keptWithItsTime);
    Commands.run("publish", model, site.flags());
    List<Payment> payments =
        payments(2, now - days * DAY + Spans.HOUR, days * A_DAY).stream()
            .filter(
                payment ->
                    LongStream.of(0, 30 * DAY, WAIT)
                        .allMatch(age -> Math.abs(now - age - payment.time()) > 2 * Spans.HOUR))
            .toList();
    var random = new Random(3);
    for (Payment payment : payments) {
      site.send(
          site.topics.events(),
          payment.time(),
          null,
          "{\"id\":\"%s\",\"amount\":%s,\"velocity\":%s,\"channel\":\"%s\"}"
              .formatted(payment.id(), payment.amount(), payment.velocity(), payment.channel()));
      if (payment.chargeback() >= 0 || random.nextInt(10) == 0) {
        site.send(site.topics.labels(), payment.time() + 60_000, payment.id(), "0");
      }
      if (payment.chargeback() >= 0 && payment.time() + payment.chargeback() < now) {
        site.send(site.topics.labels(), payment.time() + payment.chargeback(), payment.id(), "1");
      }
    }
    site.flush();
    site.scoreAll("kafka-streams", "--id-field=id", "--with-features");
    return payments;
  }

  private Child monitor() throws IOException {
    return site.startMonitor(
        "monitor", "--label-wait=60d", "--window=1h", "--second-label=replace");
  }

  private List<Payment> olderThan(long age, List<Payment> payments) {
    return payments.stream().filter(payment -> payment.time() < now - age).toList();
  }

  private static JsonNode awaitGroup(Child monitor, String query, String count, int rows)
      throws Exception {
    String address = monitor.address() + "/api/pooled?" + query;
    Site.patiently()
        .pollInterval(Duration.ofSeconds(1))
        .until(() -> Commands.getJson(address).at("/groups/0" + count).asInt() >= rows);
    JsonNode group = Commands.getJson(address).at("/groups/0");
    assertThat(group.at(count).asInt()).isEqualTo(rows);
    return group;
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 30})
  void theFirstDaysHaveCountsDriftAndEarlyQuality(int days) throws Exception {
    List<Payment> payments = play(days);
    try (Browser browser = Browser.in(site.folder);
        Child monitor = monitor()) {
      JsonNode group = awaitGroup(monitor, "", "/scored", payments.size());
      awaitGroup(
          monitor, "labelAge=1h", "/quality/labelled", olderThan(2 * Spans.HOUR, payments).size());

      assertThat(group.at("/drift/score").asDouble(1)).isLessThan(0.1);
      assertThat(browser.page(monitor.address()))
          .contains("Early figures", "Labels wait 60d", "velocity");
      browser.photograph("dashboard-day-" + days);
      assertThat(site.read(site.topics.examples())).isEmpty();
      assertThat(
              Commands.attempt("train", "topic:examples", "--from=-7d", "--publish", site.flags())
                  .err())
          .contains("--label-wait of 60d", "--from -67d");
      assertThat(monitor.err())
          .contains(
              "Raised the retention of " + site.topics.examples() + " from 7 to 120 days",
              site.topics.metrics() + " from 7 to 400 days");
    }
  }

  @Test
  void afterNinetyDaysAndAKillThePooledFiguresAreThoseOfEvaluate() throws Exception {
    List<Payment> payments = play(90);
    List<Payment> finished = olderThan(WAIT, payments);
    try (Child killed = monitor()) {
      site.awaitCount(site.topics.examples(), 1);
    }
    try (Browser browser = Browser.in(site.folder);
        Child monitor = monitor()) {
      awaitGroup(monitor, "", "/scored", payments.size());
      assertAsEvaluated(
          awaitGroup(monitor, "labelAge=final", "/quality/labelled", finished.size())
              .get("quality"),
          finished,
          WAIT);
      assertThat(browser.page(monitor.address())).doesNotContain("Early figures");
      browser.photograph("dashboard-day-90");
      monitor.terminate().succeed();
    }
    try (Child restarted = monitor()) {
      JsonNode weeks =
          awaitGroup(
                  restarted,
                  "range=365d&by=week&labelAge=final",
                  "/quality/labelled",
                  finished.size())
              .get("periods");
      assertThat(weeks.valueStream().mapToInt(week -> week.get("labelled").asInt()).sum())
          .isEqualTo(finished.size());
      // A score whose wait was over when the monitor first saw it has no early figures.
      List<Payment> waiting =
          olderThan(30 * DAY, payments.subList(finished.size(), payments.size()));
      assertAsEvaluated(
          awaitGroup(restarted, "labelAge=30d", "/quality/labelled", waiting.size()).get("quality"),
          waiting,
          30 * DAY);
    }
    assertThat(
            site.tail("examples").stream()
                .map(example -> example.get("eventId").asText())
                .sorted()
                .toList())
        .isEqualTo(finished.stream().map(Payment::id).sorted().toList());
  }

  private void assertAsEvaluated(JsonNode pooled, List<Payment> payments, long labelAge)
      throws IOException {
    JsonNode offline =
        Commands.JSON.readTree(
            Commands.run(
                "evaluate",
                model,
                write(site.folder.resolve("rows.csv"), payments, labelAge),
                "--json"));
    assertThat(pooled.get("positives").asInt()).isGreaterThan(20);
    for (String figure : List.of("logLoss", "normalizedEntropy", "calibration")) {
      assertThat(pooled.get(figure).asDouble())
          .as(figure)
          .isCloseTo(offline.get("model").get(figure).asDouble(), within(1e-9));
    }
    for (String figure : List.of("precision", "recall")) {
      assertThat(pooled.get(figure).asDouble())
          .as(figure)
          .isPositive()
          .isCloseTo(offline.findValue(figure).asDouble(), within(1e-9));
    }
    assertThat(pooled.get("auc").asDouble())
        .isCloseTo(offline.at("/model/auc").asDouble(), within(0.002));
  }
}
