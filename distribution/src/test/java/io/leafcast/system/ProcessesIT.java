package io.leafcast.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.model.Model;
import io.leafcast.model.Scorer;
import io.leafcast.schemas.internal.wire.EventDecoder;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The scorer as an operator meets it: a process among others, and outside clients. */
@Timeout(300)
@Tag("slow")
class ProcessesIT extends OnABroker {

  private Child scorer() throws IOException {
    return Child.leafcast(site.folder, site.score("kafka-streams"));
  }

  private Set<String> members() throws Exception {
    try (Admin admin = site.cluster.admin()) {
      String group = "leafcast-" + site.name;
      return admin.describeConsumerGroups(List.of(group)).all().get().get(group).members().stream()
          .filter(member -> !member.assignment().topicPartitions().isEmpty())
          .map(member -> member.groupInstanceId().orElseThrow())
          .collect(Collectors.toSet());
    }
  }

  @Test
  void kcatWritesEventsAndReadsTheirScores() throws Exception {
    Child.needs(site.folder, "kcat", "-V");
    site.publish();
    Path events =
        Files.writeString(
            site.folder.resolve("events"), "a|{\"n0\": 1.5, \"c0\": \"v1\"}\nb|{\"n1\": -2}\n");
    List<String> kcat = List.of("kcat", "-b", broker.bootstrapServers(), "-t");
    Child.of(site.folder, kcat, site.topics.events(), "-P", "-K|", "-l", events).succeed();

    site.scoreAll("kafka-streams", "--id-from-key");

    Scorer offline = Model.load(site.modelFile(1)).newScorer();
    assertThat(
            Commands.jsonLines(
                Child.of(site.folder, kcat, site.topics.scores(), "-C", "-e").succeed()))
        .extracting(
            score ->
                List.<Object>of(score.get("eventId").asText(), score.get("probability").asDouble()))
        .containsExactlyInAnyOrder(
            List.of("a", offline.score(Map.of("n0", 1.5, "c0", "v1")).probability()),
            List.of("b", offline.score(Map.of("n1", -2)).probability()));
  }

  @Test
  void instancesShareThePartitionsAndAKilledOneComesBackAsItself() throws Exception {
    site.publish();
    try (Child first = scorer();
        Child second = scorer()) {
      site.sendDuring(() -> Site.patiently().ignoreExceptions().until(() -> members().size() == 2));
      Set<String> before = members();
      second.close();
      try (Child again = scorer().awaitText("Scoring ")) {
        site.send(40);
        site.awaitScores();
        Site.patiently().until(() -> members().equals(before));
        assertThat(again.terminate().exitCode()).isZero();
      }
      site.send(40);
      site.awaitScores();
      assertThat(first.terminate().exitCode()).isZero();
      assertThat(first.err()).contains("Stopped: ").doesNotContain("WARN", "Exception");
    }

    assertThat(members()).isEmpty();
    site.assertScoredOnceByTheRule();
  }

  @ParameterizedTest
  @ValueSource(strings = {"kafka-streams", "flink"})
  void aScorerWithNoModelSaysSoAndStopsOnSigterm(String engine) throws Exception {
    try (Child waiting =
        Child.leafcast(site.folder, site.score(engine)).awaitText("leafcast publish")) {
      assertThat(waiting.terminate().exitCode()).isZero();
    }
  }

  @Test
  void eventsAtAndPastTheLimitsAreAnsweredInASmallHeap() throws Exception {
    site.publish();
    site.allowLargeEvents();
    String head = "{\"n0\":1,\"pad\":";
    int room = EventDecoder.LARGEST_EVENT - head.length() - 3;
    for (String pad :
        List.of(
            "\"" + "x".repeat(room) + "\"",
            "\"" + "x".repeat(room + 1) + "\"",
            "[".repeat(room),
            "[" + "0,".repeat(room / 2 - 1) + "0]")) {
      site.send((head + pad + "}").getBytes(UTF_8));
    }

    Child.leafcast(site.folder, site.score("kafka-streams", "--until", "now")).succeed();

    assertThat(site.scores(site.topics.scores())).hasSize(2);
    assertThat(site.read(site.topics.deadLetters()))
        .extracting(
            letter -> new String(letter.headers().lastHeader("leafcast.reason").value(), UTF_8))
        .satisfiesExactly(
            reason -> assertThat(reason).startsWith("too-large: the event has 8388609 bytes"),
            reason ->
                assertThat(reason).startsWith("too-large: the event is nested more than 100 deep"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"score", "tail"})
  void aBrokerThatDoesNotAnswerIsOneMessage(String command) throws IOException {
    try (var silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      String address = "127.0.0.1:" + silent.getLocalPort();

      Commands.Result result =
          Commands.attempt(command, "--bootstrap-servers", address, "--until", "now");

      assertThat(result.code()).isOne();
      assertThat(result.err()).hasLineCount(1).contains(address);
    }
  }
}
