package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.scorer.ScorerSettings;
import io.leafcast.serve.ScoreServer;
import io.leafcast.serve.ServeOptions;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;

/** Gives a test servers of scores in its own JVM, and holds their answers against the log. */
abstract class Serving extends OnABroker {
  /** No test is about speed, and the machine may be busy. */
  static final ServeOptions PATIENT = ServeOptions.onPort(0).timeout(Duration.ofSeconds(10));

  final List<AutoCloseable> started = new ArrayList<>();

  @AfterEach
  void stopServers() throws Exception {
    for (AutoCloseable each : started) {
      each.close();
    }
  }

  ScorerSettings settings() {
    return ScorerSettings.of(site.name, site.cluster.settings());
  }

  ScoreServer start(ServeOptions options) {
    ScoreServer server = ScoreServer.start(settings(), options);
    started.add(server);
    return server;
  }

  ScoreClient serve() {
    return new ScoreClient(start(PATIENT).address()).awaitReady();
  }

  void useOnePartition() throws IOException {
    site.close();
    site =
        new Site(
            site.cluster.settings(),
            site.folder,
            topics -> TopicSetup.prepare(site.cluster, topics, true));
  }

  /** Scores the log, which must then hold these answers and no others. */
  void assertTheLogHolds(List<JsonNode> answers, Object... flags) throws InterruptedException {
    site.scoreAll("kafka-streams", flags);
    assertThat(
            site.read(site.topics.scores()).stream()
                .map(record -> ScoreClient.untimed(Commands.json(record.value()))))
        .containsExactlyInAnyOrderElementsOf(answers.stream().map(ScoreClient::untimed).toList());
    assertThat(site.read(site.topics.deadLetters())).isEmpty();
  }
}
