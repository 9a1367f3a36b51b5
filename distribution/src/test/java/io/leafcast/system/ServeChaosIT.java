package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.data.internal.sample.PaymentStream;
import io.leafcast.enrich.internal.plan.Enrichment;
import io.leafcast.enrich.internal.plan.HistorySelector;
import io.leafcast.history.History;
import io.leafcast.history.RandomEvents;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.model.Model;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryValues;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * Clients post payments and labels, with retries, to two servers on three brokers. Meanwhile
 * versions are released, and enrich, a broker and a server are killed. {@code
 * -Dserve.payments=50000} makes it longer.
 */
@Tag("slow")
@Timeout(1500)
class ServeChaosIT {
  private static final int PAYMENTS = Integer.getInteger("serve.payments", 3000);
  private static final int CLIENTS = 16;
  private static final int STEPS = 6;

  @TempDir Path folder;
  private final PaymentStream payments = new PaymentStream(1, 300);
  private final List<Child> started = new CopyOnWriteArrayList<>();
  private final AtomicReferenceArray<ScoreClient> servers = new AtomicReferenceArray<>(2);
  private final Queue<JsonNode> answers = new ConcurrentLinkedQueue<>();
  private final Map<String, LongAdder> failures = new ConcurrentHashMap<>();
  private final AtomicInteger posted = new AtomicInteger();

  /**
   * So many payments may be posted at full speed. Past that, they trickle until a mishap is over.
   */
  private volatile int allowed;

  private volatile boolean isOver;
  private Site site;

  @AfterEach
  void stop() {
    isOver = true;
    started.forEach(Child::close);
  }

  @Test
  void everyAnswerIsInTheLogAndInAReplayAndNoPaymentCountsTwice() throws Exception {
    Path past = payments.write(folder.resolve("past.csv"), 5000);
    List<Path> models = List.of(train(past, 10), train(past, 20), train(past, 30));
    try (var brokers = new ThreeBrokers(folder);
        var own =
            new Site(
                Map.of(Cluster.SERVERS, brokers.bootstrapServers()),
                folder,
                topics ->
                    TopicSetup.prepare(
                        new Cluster(Map.of(Cluster.SERVERS, brokers.bootstrapServers())),
                        topics,
                        true))) {
      site = own;
      Commands.run("publish", models.get(0), site.flags());
      ExecutorService clients = Executors.newFixedThreadPool(CLIENTS);
      try {
        runThroughMishaps(brokers, models, clients);
      } finally {
        clients.shutdownNow();
      }
      site.awaitCount(site.topics.enriched(), site.read(site.topics.events()).size());
      assertEachAnswerIsAScore(site.topics.scores());
      assertEachAnswerIsAScore(
          site.name + "-replay",
          "--application-id",
          site.name + "-replay",
          "--scores-topic",
          site.name + "-replay");
      assertEachPaymentCountsOnce(Model.load(models.get(0)));
    }
    assertThat(answers.stream().map(score -> score.get("version").asInt()).distinct())
        .containsExactlyInAnyOrder(1, 2, 3);
    assertThat(answers.stream().map(score -> score.get("eventId")).distinct().count())
        .isEqualTo(posted.get())
        .isGreaterThanOrEqualTo(PAYMENTS);
    assertThat(failures).containsKeys("503 logged=true", "no answer");
    System.out.printf(
        "%d payments, %d answers; retried after %s%n",
        posted.get(), answers.size(), new TreeMap<>(failures));
  }

  private void runThroughMishaps(ThreeBrokers brokers, List<Path> models, ExecutorService clients)
      throws Exception {
    Child enrich = start("enrich", "--state-dir", folder.resolve("state"));
    Child server = startServer(0);
    Child other = startServer(1);
    List<Future<Object>> running =
        IntStream.range(0, CLIENTS)
            .mapToObj(client -> clients.submit(() -> post(new Random(client))))
            .toList();
    step(1, running);
    Commands.run("publish", models.get(1), "--force", "--allow-cold", site.flags());
    step(2, running);
    enrich.close();
    start("enrich", "--state-dir", folder.resolve("state"));
    step(3, running);
    Commands.run("publish", models.get(2), "--canary", 50, "--force", site.flags());
    int leader;
    try (Admin admin = site.cluster.admin()) {
      leader = ThreeBrokers.partitions(admin, site.topics.events()).get(0).leader().id();
    }
    step(4, running);
    brokers.node(leader).close();
    step(5, running);
    server.close();
    startServer(0);
    step(STEPS, running);
    other.terminate().succeed();
    isOver = true;
    for (Future<Object> client : running) {
      client.get();
    }
  }

  /**
   * Lets one more share of the payments through, and returns while they are still at full speed.
   */
  private void step(int step, List<Future<Object>> clients) throws Exception {
    int goal = Math.max(PAYMENTS * step / STEPS, posted.get() + 100);
    allowed = goal + PAYMENTS / 20;
    Site.patiently()
        .atMost(Duration.ofMinutes(10))
        .pollInterval(Duration.ofMillis(10))
        .until(() -> posted.get() >= goal || clients.stream().anyMatch(Future::isDone));
    for (Future<Object> client : clients) {
      if (client.isDone()) {
        client.get();
      }
    }
  }

  /**
   * Each payment says that it is no fraud, and a fraud's label follows by id. One in 20 is sent
   * again after its answer.
   */
  private Object post(Random random) throws Exception {
    while (!isOver) {
      if (posted.get() >= allowed) {
        LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
      }
      List<String> row;
      synchronized (payments) {
        row = payments.next();
      }
      posted.incrementAndGet();
      Map<String, Object> payment =
          Map.of(
              "id",
              row.get(0),
              "time",
              row.get(1),
              "card",
              row.get(2),
              "terminal",
              row.get(3),
              "amount",
              new BigDecimal(row.get(4)));
      for (int times = random.nextInt(20) == 0 ? 2 : 1; times > 0; times--) {
        answers.add(untilAnswered("/v1/score", payment, random));
      }
      if (row.get(5).equals("1")) {
        untilAnswered("/v1/labels", Map.of("eventId", row.get(0), "label", 1), random);
      }
    }
    return this;
  }

  private JsonNode untilAnswered(String route, Object body, Random random)
      throws InterruptedException {
    for (; ; LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(200))) {
      String failure = "no answer";
      try {
        ScoreClient.Answer answer = servers.get(random.nextInt(2)).post(route, body);
        if (answer.status() != 503) {
          return answer.ok();
        }
        failure = "503 logged=" + answer.json().get("logged");
      } catch (IOException away) {
        // That server is dead.
      }
      failures.computeIfAbsent(failure, first -> new LongAdder()).increment();
    }
  }

  private void assertEachAnswerIsAScore(String topic, Object... flags) throws InterruptedException {
    site.scoreAll("kafka-streams", flags);
    var scores = new HashSet<String>();
    site.read(topic)
        .forEach(
            record -> scores.add(ScoreClient.untimed(Commands.json(record.value())).toString()));
    assertThat(
            answers.stream()
                .map(answer -> ScoreClient.untimed(answer).toString())
                .filter(answer -> !scores.contains(answer))
                .limit(3))
        .isEmpty();
  }

  /** Which labels a value has depends on when they came, so the other features are compared. */
  @SuppressWarnings("unchecked")
  private void assertEachPaymentCountsOnce(Model model) throws Exception {
    HistoryDefinition definition =
        model.definition().features().history().only(feature -> !feature.function().needsLabels());
    History offline = History.of(RandomEvents.model(definition));
    var selector = new HistorySelector(definition);
    var firsts = new HashMap<Object, List<Object>>();
    for (ConsumerRecord<byte[], byte[]> record : site.read(site.topics.enriched())) {
      Map<String, Object> event = Commands.JSON.readValue(record.value(), Map.class);
      Enrichment found = Enrichment.read(record.headers().lastHeader("leafcast.history").value());
      assertThat(found.isRepeat()).isEqualTo(firsts.containsKey(event.get("id")));
      List<Object> expected =
          firsts.computeIfAbsent(
              event.get("id"),
              id -> definition.names().stream().map(offline.enrich(event)::get).toList());
      HistoryValues values = selector.select(found);
      assertThat(IntStream.range(0, values.size()).mapToObj(values::get).toList())
          .isEqualTo(expected);
    }
    assertThat(firsts).hasSize(posted.get());
  }

  private Child startServer(int place) throws IOException {
    Child server =
        start("serve", "--port", 0, "--timeout", System.getProperty("serve.timeout", "2s"));
    servers.set(place, new ScoreClient(server.awaitText("Ready to score").address()));
    return server;
  }

  private Child start(Object... command) throws IOException {
    Child child = Child.leafcast(folder, Child.words(command), site.flags());
    started.add(child);
    return child;
  }

  private Path train(Path past, int rounds) {
    Path model = folder.resolve(rounds + ".model");
    Commands.run(
        "train",
        past,
        "--label",
        PaymentStream.LABEL,
        "--time-column=time",
        "--history-by=card,terminal",
        "--label-delay=1d",
        "--id-field=id",
        "--ignore=card,terminal",
        "--rounds",
        rounds,
        "--effort=low",
        "--out",
        model);
    return model;
  }
}
