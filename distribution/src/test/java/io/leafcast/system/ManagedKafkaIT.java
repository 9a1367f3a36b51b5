package io.leafcast.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.broker.internal.EmbeddedBroker;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.protocol.ApiKeys;
import org.apache.kafka.server.policy.CreateTopicPolicy;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A real broker that is made to behave as Redpanda, MSK Serverless, Confluent Cloud and Event Hubs
 * do together.
 *
 * <p>What Redpanda does was read in its source and its maintainers' report, and what MSK Serverless
 * and Event Hubs take in their makers' lists of settings. That a topic cannot name its compression
 * on Confluent Cloud was not confirmed, and the admin requests of Event Hubs are not imitated.
 */
@Tag("slow")
@Timeout(600)
public class ManagedKafkaIT {
  private static BrokerProxy proxy;
  private static EmbeddedBroker broker;

  /**
   * Takes only the settings that all of them take. The monitor of the name "strict" may not set a
   * retention.
   */
  public static final class Policy implements CreateTopicPolicy {
    @Override
    public void validate(RequestMetadata topic) {
      for (String name : topic.configs().keySet()) {
        if (!topic.topic().startsWith("__")
            && (!name.matches("cleanup.policy|max.message.bytes|message.timestamp.type|retention.*")
                || (topic.topic().startsWith("leafcast-monitor-strict")
                    && name.equals("retention.ms")))) {
          throw new PolicyViolationException(name + " cannot be set");
        }
      }
    }

    @Override
    public void configure(Map<String, ?> settings) {}

    @Override
    public void close() {}
  }

  @BeforeAll
  static void startBroker(@TempDir Path folder) throws IOException {
    int port = Commands.freePort();
    proxy = new BrokerProxy(port);
    proxy.newest.putAll(
        Map.of(
            ApiKeys.LIST_OFFSETS,
            4,
            ApiKeys.DESCRIBE_PRODUCERS,
            -1,
            ApiKeys.DESCRIBE_TRANSACTIONS,
            -1,
            ApiKeys.LIST_TRANSACTIONS,
            -1,
            ApiKeys.DESCRIBE_QUORUM,
            -1));
    broker =
        EmbeddedBroker.start(
            folder,
            port,
            Map.of(
                "advertised.listeners",
                "CLIENTS://" + proxy.address(),
                "create.topic.policy.class.name",
                Policy.class.getName()));
  }

  @AfterAll
  static void stopBroker() throws IOException {
    broker.close();
    proxy.close();
  }

  private static Map<String, String> client() {
    return Map.of(
        "bootstrap.servers",
        proxy.address(),
        "max.request.size",
        "1000000",
        "compression.type",
        "none");
  }

  @ParameterizedTest
  @ValueSource(strings = {"kafka-streams", "flink"})
  void whereTheDoctorPassesAWholePipelineRunsAndAnOldEventFromTheFutureHasNoEffect(
      String engine, @TempDir Path folder) throws Exception {
    try (var site = new Site(client(), folder)) {
      Commands.run("doctor", site.flags());
      site.alter(site.topics.events(), Map.of("message.timestamp.type", "CreateTime"));
      site.send(
              new ProducerRecord<>(
                  site.topics.events(),
                  0,
                  System.currentTimeMillis() + Duration.ofMinutes(50).toMillis(),
                  null,
                  "{\"amount\":1}".getBytes(UTF_8)))
          .get();
      site.alter(site.topics.events(), Map.of("message.timestamp.type", "LogAppendTime"));
      var history = new HistorySite(site);
      history.send(60, event -> event % 3);
      Commands.run("settings", "set", "--label-wait", "1s", site.flags());
      try (Child pipeline =
          site.startPipeline(engine, "state", history.modelFile(HistorySite.TWO_KEYS))) {
        pipeline.awaitText("Enriching");
        history.send(60, event -> event % 3);
        history.awaitEnriched();
        site.awaitCount(site.topics.examples(), 60);
        pipeline.terminate().succeed();
      }
      history.assertEnrichedOnce(HistorySite.TWO_KEYS);
    }
  }

  @Test
  void largeScoresStayWithinTheSizeOfARequest(@TempDir Path folder) throws Exception {
    try (var site = new Site(client(), folder)) {
      site.publish();
      for (int event = 0; event < 40; event++) {
        String pad = "x".repeat(event % 4 == 0 ? 300_000 : 260_000);
        site.send(
                new ProducerRecord<>(
                    site.topics.events(),
                    event % 4,
                    null,
                    ("{\"n0\":1,\"pad\":\"" + pad + "\"}").getBytes(UTF_8)))
            .get();
      }

      site.scoreAll("kafka-streams", "--with-features");

      assertThat(site.read(site.topics.scores())).hasSize(40);
      assertThat(proxy.tooLarge).hasValue(0);
    }
  }

  @Test
  void theDoctorNamesWhatAServiceLacks() {
    assertThat(Commands.run("doctor", "--bootstrap-servers", proxy.address()))
        .contains("set compression.type=lz4");
    Commands.Result strict =
        Commands.attempt("doctor", "--name", "strict", "--bootstrap-servers", proxy.address());
    assertThat(strict.code() + strict.out()).startsWith("1").contains("retention.ms cannot be set");
    proxy.newest.put(ApiKeys.DESCRIBE_CONFIGS, -1);
    try {
      Commands.Result old = Commands.attempt("doctor", "--bootstrap-servers", proxy.address());
      assertThat(old.code() + old.out())
          .startsWith("1")
          .contains("lack the requests DescribeConfigs");
    } finally {
      proxy.newest.remove(ApiKeys.DESCRIBE_CONFIGS);
    }
  }
}
