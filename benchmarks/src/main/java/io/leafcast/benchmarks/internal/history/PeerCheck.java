package io.leafcast.benchmarks.internal.history;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.leafcast.benchmarks.internal.harness.ChildJvm;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.offsets.TopicReader;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.function.LongBinaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** A peer must compute the counts and means, or its speed would mean nothing. */
final class PeerCheck {
  /** So few cards have many payments in each window, and these span more than the longest. */
  private static final int CARDS = 12;

  private static final int EVENTS = 1500;
  private static final ObjectMapper JSON = new ObjectMapper();

  /** The topic of the payments that it checks on. */
  final String events;

  private final Cluster cluster;
  private final List<JsonNode> payments;

  PeerCheck(Cluster cluster) throws IOException, InterruptedException {
    this.cluster = cluster;
    events = Payments.send(cluster, "checked", CARDS, EVENTS).events();
    payments = read(events, List.of());
  }

  /**
   * Fails unless the job writes every payment with the sums of its windows.
   *
   * @param start gives the earliest time in the window of a time and a length
   */
  void require(ChildJvm job, String output, LongBinaryOperator start)
      throws IOException, InterruptedException {
    Map<String, JsonNode> written =
        read(output, List.of(job)).stream()
            .collect(Collectors.toMap(each -> each.path("id").asText(), each -> each));
    long[] times =
        payments.stream()
            .mapToLong(each -> Instant.parse(each.path("time").asText()).toEpochMilli())
            .toArray();
    for (int own = 0; own < EVENTS; own++) {
      JsonNode payment = payments.get(own);
      JsonNode found = written.getOrDefault(payment.path("id").asText(), payment);
      for (String key : HistoryPeers.KEYS) {
        for (int days : HistoryPeers.DAYS) {
          long from = start.applyAsLong(times[own], Duration.ofDays(days).toMillis());
          DoubleSummaryStatistics amounts =
              IntStream.rangeClosed(0, own)
                  .filter(earlier -> times[earlier] >= from)
                  .mapToObj(payments::get)
                  .filter(earlier -> earlier.path(key).equals(payment.path(key)))
                  .collect(
                      Collectors.summarizingDouble(earlier -> earlier.path("amount").asDouble()));
          if (found.path("count_" + key + days).asLong() != amounts.getCount()
              || Math.abs(found.path("mean_" + key + days).asDouble() - amounts.getAverage())
                  > 1e-6) {
            throw new IllegalStateException(
                "%s has %s, but the amounts of its %s in %d days are %s"
                    .formatted(output, found, key, days, amounts));
          }
        }
      }
    }
  }

  private List<JsonNode> read(String topic, List<ChildJvm> writers)
      throws IOException, InterruptedException {
    var found = new ArrayList<JsonNode>();
    Instant deadline = Instant.now().plus(Duration.ofMinutes(2));
    try (var reader = new TopicReader(cluster, topic, null, null)) {
      while (found.size() < EVENTS && Instant.now().isBefore(deadline)) {
        ChildJvm.requireRunning(writers);
        for (ConsumerRecord<byte[], byte[]> record : reader.poll()) {
          found.add(JSON.readTree(record.value()));
        }
      }
    }
    return found;
  }
}
