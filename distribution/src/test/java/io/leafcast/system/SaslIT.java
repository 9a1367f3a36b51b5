package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.broker.internal.EmbeddedBroker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A broker that lets no client in without a password. */
@Timeout(300)
@Tag("slow")
class SaslIT {
  private static final String LOGIN =
      "org.apache.kafka.common.security.plain.PlainLoginModule required ";

  private static EmbeddedBroker broker;

  @BeforeAll
  static void startBroker(@TempDir Path folder) {
    broker =
        EmbeddedBroker.start(
            folder,
            0,
            Map.of(
                "listener.security.protocol.map", "CLIENTS:SASL_PLAINTEXT,CONTROLLER:PLAINTEXT",
                "sasl.enabled.mechanisms", "PLAIN",
                "sasl.mechanism.inter.broker.protocol", "PLAIN",
                "listener.name.clients.plain.sasl.jaas.config",
                    LOGIN + "username=\"scorer\" password=\"s3cret\" user_scorer=\"s3cret\";"));
  }

  @AfterAll
  static void stopBroker() {
    broker.close();
  }

  private static Map<String, String> client(String password) {
    return Map.of(
        "bootstrap.servers",
        broker.bootstrapServers(),
        "security.protocol",
        "SASL_PLAINTEXT",
        "sasl.mechanism",
        "PLAIN",
        "sasl.jaas.config",
        LOGIN + "username=\"scorer\" password=\"" + password + "\";");
  }

  @ParameterizedTest
  @ValueSource(strings = {"kafka-streams", "flink"})
  void theConfigFileReachesEveryClientAndItsPasswordNoLog(String engine, @TempDir Path folder)
      throws Exception {
    try (var site = new Site(client("s3cret"), folder)) {
      site.publish();
      try (Child scorer = Child.leafcast(folder, site.score(engine, "--verbose"))) {
        site.send(8);
        site.awaitScores();
        site.sendDuring(site::publish);
        site.awaitScores();
        assertThat(scorer.terminate().exitCode()).isZero();
        assertThat(scorer.err()).contains("SASL_PLAINTEXT").doesNotContain("s3cret");
      }

      site.assertScoredOnceByTheRule();
      assertThat(Commands.run("tail", site.flags(), "--max", 3)).hasLineCount(3);
    }
  }

  @Test
  void aWrongPasswordIsOneMessageWithoutIt(@TempDir Path folder) throws IOException {
    Path config =
        Files.write(
            folder.resolve("kafka.properties"),
            client("gu3ss").entrySet().stream().map(Object::toString).toList());

    Commands.Result result = Commands.attempt("score", "--kafka-config", config);

    assertThat(result.code()).isOne();
    assertThat(result.err()).hasLineCount(1).contains("--kafka-config").doesNotContain("gu3ss");
  }
}
