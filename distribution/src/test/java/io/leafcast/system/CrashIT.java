package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Kills real processes. {@code -Dcrash.events=200000 -Dcrash.swaps=10 -Dcrash.kills=3} is the full
 * run.
 */
@Timeout(1200)
@Tag("slow")
class CrashIT {
  private static final int EVENTS = Integer.getInteger("crash.events", 20_000);
  private static final int SWAPS = Integer.getInteger("crash.swaps", 4);
  private static final int KILLS = Integer.getInteger("crash.kills", 2);

  @TempDir Path folder;
  private int port;
  private Child broker;
  private Child scorer;

  @BeforeEach
  void startBroker() throws IOException {
    port = port == 0 ? Commands.freePort() : port;
    broker = Child.leafcast(folder, "broker", "--port", port, "--dir", folder.resolve("broker"));
    broker.awaitText(":" + port);
  }

  @AfterEach
  void stopAll() {
    Stream.of(scorer, broker).filter(Objects::nonNull).forEach(Child::close);
  }

  @ParameterizedTest
  @ValueSource(strings = {"kafka-streams", "flink"})
  void everyEventIsScoredOnceAsInAnUndisturbedRun(String engine) throws Exception {
    try (var site = new Site("127.0.0.1:" + port, folder)) {
      site.publish();
      start(site, engine, 2);
      for (int swap = 1; swap <= SWAPS; swap++) {
        CompletableFuture<Void> publishing = CompletableFuture.runAsync(site::publish);
        int share = EVENTS / SWAPS;
        sendSpreadOut(site, share / 2);
        if (swap * KILLS / SWAPS > (swap - 1) * KILLS / SWAPS) {
          scorer.close();
          start(site, engine, 1 + swap % 3);
        }
        sendSpreadOut(site, share - share / 2);
        publishing.get();
        if (swap == (SWAPS + 1) / 2) {
          broker.close();
          startBroker();
        }
      }
      site.awaitScores();
      assertThat(scorer.terminate().exitCode()).as(scorer.err()).isZero();

      Map<String, JsonNode> disturbed = site.assertScoredOnceByTheRule();
      site.scoreAll(engine, "--application-id", "undisturbed", "--scores-topic", "undisturbed");
      assertThat(disturbed.size()).isEqualTo(EVENTS / SWAPS * SWAPS);
      assertThat(disturbed.equals(site.scores("undisturbed")))
          .as("the scores of both runs are equal")
          .isTrue();
      assertThat(site.read(site.topics.deadLetters())).isEmpty();
    }
  }

  private void start(Site site, String engine, int parallelism) throws IOException {
    scorer = Child.leafcast(folder, site.score(engine, "--parallelism", parallelism));
    scorer.awaitText("Scoring " + site.topics.events());
  }

  /** Over a second or two, so that a kill finds work that is committed and work that is not. */
  private static void sendSpreadOut(Site site, int count) {
    int end = site.sentCount() + count;
    Site.patiently()
        .pollInterval(Duration.ofMillis(30))
        .until(
            () -> {
              site.send(Math.min(1 + count / 40, end - site.sentCount()));
              return site.sentCount() == end;
            });
  }
}
