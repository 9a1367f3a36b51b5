package io.leafcast.kafka.streams.internal;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.kafka.internal.topics.TopicLimits;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.Map;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.streams.Topology;
import org.junit.jupiter.api.Test;

class InstanceClientsTest {
  @Test
  void aTransactionWhoseCheckHasTimedOutIsNeverCommitted() throws Exception {
    var timeout = new TimeoutException("the brokers are away");
    var application =
        new StreamsInstance.Application(
            "id",
            new Topology(),
            Map.of(),
            new TopicLimits(true, 1, 1),
            1,
            settings -> null,
            offsets -> {
              throw timeout;
            });
    try (var silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        var producer =
            new InstanceClients("id", application)
                .getProducer(
                    Map.of(
                        "bootstrap.servers",
                        "127.0.0.1:" + silent.getLocalPort(),
                        "enable.idempotence",
                        "false"))) {
      assertThatThrownBy(() -> producer.sendOffsetsToTransaction(Map.of(), null)).isSameAs(timeout);

      assertThatThrownBy(producer::commitTransaction).isSameAs(timeout);
      producer.close(Duration.ZERO);
    }
  }
}
