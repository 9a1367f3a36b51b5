package io.leafcast.service.internal.status;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.kafka.internal.clients.MeterReading;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketException;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.kafka.common.metrics.JmxReporter;
import org.apache.kafka.common.metrics.KafkaMetricsContext;
import org.apache.kafka.common.metrics.MetricConfig;
import org.apache.kafka.common.metrics.Metrics;
import org.apache.kafka.common.utils.Time;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class WebServerTest {
  private final List<MeterReading> samples = new CopyOnWriteArrayList<>();
  private final List<Socket> sockets = new ArrayList<>();
  private final WebServer server =
      new WebServer(
          "127.0.0.1",
          0,
          new Status() {
            @Override
            public boolean isReady() {
              return true;
            }

            @Override
            public void sample(List<MeterReading> all) {
              all.addAll(samples);
            }

            @Override
            public Map<String, WebServer.Route> routes() {
              return Map.of("/echo", query -> Page.json(new TreeMap<>(query)));
            }
          });

  @AfterEach
  void close() throws IOException {
    for (Socket socket : sockets) {
      socket.close();
    }
    server.close();
  }

  private Socket begin(String path) throws IOException {
    return begin("GET", path, "localhost");
  }

  private Socket begin(String method, String path, String host) throws IOException {
    var socket = new Socket("127.0.0.1", URI.create(server.address()).getPort());
    sockets.add(socket);
    socket
        .getOutputStream()
        .write(
            (method + " " + path + " HTTP/1.1\r\nHost: " + host + "\r\nConnection: close\r\n")
                .getBytes(UTF_8));
    return socket;
  }

  /** Ends a request, and returns the answer, which is empty if the server has hung up. */
  private static String finish(Socket socket) throws IOException {
    try {
      socket.getOutputStream().write("\r\n".getBytes(UTF_8));
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    } catch (SocketException reset) {
      return "";
    }
  }

  /**
   * Asks for /health behind unfinished requests, and returns how many of those then get answers.
   */
  private int stillOpenAfterHealth(int unfinished) throws IOException {
    for (int i = 0; i < unfinished; i++) {
      begin("/ready");
    }
    assertThat(finish(begin("/health"))).startsWith("HTTP/1.1 200").endsWith("alive\n");
    int answered = 0;
    for (Socket socket : sockets.subList(0, unfinished)) {
      answered += finish(socket).endsWith("ready\n") ? 1 : 0;
    }
    return answered;
  }

  @ParameterizedTest
  @ValueSource(ints = {8, 100, 300})
  void healthDoesNotWaitForUnfinishedRequestsToExpire(int unfinished) throws IOException {
    assertThat(stillOpenAfterHealth(unfinished)).isEqualTo(unfinished);
  }

  @Test
  void onlyReadsOfKnownPagesAreAnswered() throws IOException {
    assertThat(finish(begin("POST", "/health", "localhost"))).startsWith("HTTP/1.1 405");
    assertThat(finish(begin("/other"))).startsWith("HTTP/1.1 404").contains("/metrics");
    assertThat(finish(begin("GET", "/health", "other.example"))).startsWith("HTTP/1.1 403");
    assertThat(finish(begin("HEAD", "/health", "localhost")))
        .startsWith("HTTP/1.1 200")
        .contains("nosniff")
        .doesNotContain("alive", "Jetty");
  }

  @Test
  void aRouteGetsTheLastValueOfEachNameThatHasOne() throws IOException {
    assertThat(finish(begin("/echo?a=1&a=2&a=&b=&c&d=x%20y"))).endsWith("{a=2, d=x y}");
  }

  @Test
  void aPortThatIsTakenIsRefusedWithTheCure() {
    int port = URI.create(server.address()).getPort();
    assertThatThrownBy(() -> new WebServer("127.0.0.1", port, () -> true))
        .hasMessageStartingWith("cannot listen on 127.0.0.1:" + port + " (Address already in use")
        .hasMessageEndingWith("give another --port or --host");
  }

  @Test
  void aSeriesIsPresentOnlyWhileItIsSampled() throws IOException {
    samples.add(MeterReading.of("auc", "Help.", 0.5, "version", "1"));
    samples.add(MeterReading.of("things_total", "Help.", 1));
    assertThat(finish(begin("/metrics")))
        .contains("leafcast_auc{version=\"1\"} 0.5\n", "# TYPE leafcast_things_total counter\n");
    samples.set(0, MeterReading.of("auc", "Help.", 0.75, "version", "2"));
    samples.set(1, MeterReading.of("things_total", "Help.", 2));
    System.gc();
    assertThat(finish(begin("/metrics")))
        .contains("leafcast_auc{version=\"2\"} 0.75\n", "leafcast_things_total 2\n")
        .doesNotContain("leafcast_auc{version=\"1\"}");
    samples.clear();
    assertThat(finish(begin("/metrics")))
        .contains("jvm_threads_live_threads")
        .doesNotContain("leafcast_");
  }

  @Test
  void aClientsMetricIsReportedAtItsFinestLevelUntilTheClientCloses() throws IOException {
    String group = "consumer-test-metrics";
    try (var client =
        new Metrics(
            new MetricConfig(),
            List.of(new JmxReporter()),
            Time.SYSTEM,
            new KafkaMetricsContext("kafka.consumer"))) {
      client.addMetric(
          client.metricName("read-total", group, "Help.", "client-id", "a:b"), (config, now) -> 7);
      client.addMetric(
          client.metricName("read-avg", group, "Help.", "client-id", "a:b"),
          (config, now) -> Double.NaN);
      assertThat(clientSeries())
          .containsExactly("kafka_consumer_test_read_total{client_id=\"a:b\"} 7.0");
      client.addMetric(
          client.metricName("read-total", group, "Help.", "client-id", "a:b", "topic", "t"),
          (config, now) -> 7);
      assertThat(clientSeries())
          .containsExactly("kafka_consumer_test_read_total{client_id=\"a:b\",topic=\"t\"} 7.0");
    }
    assertThat(clientSeries()).isEmpty();
  }

  private List<String> clientSeries() throws IOException {
    return finish(begin("/metrics"))
        .lines()
        .filter(line -> line.startsWith("kafka_consumer_test_"))
        .toList();
  }
}
