package io.leafcast.benchmarks.internal.history;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.Properties;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.Repartitioned;
import org.apache.kafka.streams.kstream.TimeWindows;
import org.apache.kafka.streams.processor.api.ContextualFixedKeyProcessor;
import org.apache.kafka.streams.processor.api.FixedKeyRecord;
import org.apache.kafka.streams.state.TimestampedWindowStore;
import org.apache.kafka.streams.state.WindowStore;

/**
 * The features of {@link HistoryPeers} in the Kafka Streams DSL. For each key in turn, the payments
 * are repartitioned, summed into cached hopping windows, and given the sums of the longest open
 * window. Leafcast's windows hop as often.
 */
public final class HoppingWindows {
  private static final int HOPS = 24;
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Serde<ObjectNode> PAYMENT =
      Serdes.serdeFrom(
          (topic, payment) -> payment.toString().getBytes(UTF_8), (topic, bytes) -> parse(bytes));

  private HoppingWindows() {}

  /** Takes the brokers, the input, the output and a folder for the state. */
  public static void main(String[] args) {
    var builder = new StreamsBuilder();
    KStream<String, ObjectNode> payments =
        builder.stream(
            args[1],
            Consumed.with(Serdes.String(), PAYMENT)
                .withTimestampExtractor(
                    (record, before) ->
                        Instant.parse(((ObjectNode) record.value()).path("time").asText())
                            .toEpochMilli()));
    for (String key : HistoryPeers.KEYS) {
      KStream<String, ObjectNode> byKey =
          payments
              .selectKey((none, payment) -> payment.path(key).asText())
              .repartition(Repartitioned.with(Serdes.String(), PAYMENT));
      HistoryPeers.DAYS.forEach(days -> sum(byKey, key, days));
      payments =
          byKey.processValues(
              () -> new Lookup(key),
              HistoryPeers.DAYS.stream().map(days -> key + days).toArray(String[]::new));
    }
    payments.to(args[2], Produced.with(Serdes.String(), PAYMENT));
    var settings = new Properties();
    settings.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, args[0]);
    settings.put(StreamsConfig.APPLICATION_ID_CONFIG, args[2]);
    settings.put(StreamsConfig.STATE_DIR_CONFIG, args[3]);
    settings.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
    // A large cache and rare commits spare it most writes.
    settings.put(StreamsConfig.STATESTORE_CACHE_MAX_BYTES_CONFIG, 512L << 20);
    settings.put(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, 1000);
    settings.put(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG, 60_000);
    settings.put(ProducerConfig.BATCH_SIZE_CONFIG, 256 << 10);
    new KafkaStreams(builder.build(), settings).start();
  }

  /** The start of the longest window that is open at a time. */
  static long start(long time, long length) {
    long hop = length / HOPS;
    return (time / hop - HOPS + 1) * hop;
  }

  private static void sum(KStream<String, ObjectNode> payments, String key, int days) {
    Duration length = Duration.ofDays(days);
    payments
        .groupByKey()
        .windowedBy(TimeWindows.ofSizeWithNoGrace(length).advanceBy(length.dividedBy(HOPS)))
        .aggregate(
            () -> new byte[2 * Double.BYTES],
            (value, payment, sums) -> {
              ByteBuffer before = ByteBuffer.wrap(sums);
              return ByteBuffer.allocate(sums.length)
                  .putDouble(before.getDouble() + 1)
                  .putDouble(before.getDouble() + payment.path("amount").asDouble())
                  .array();
            },
            Materialized.<String, byte[], WindowStore<Bytes, byte[]>>as(key + days)
                .withKeySerde(Serdes.String())
                .withValueSerde(Serdes.ByteArray()));
  }

  private static ObjectNode parse(byte[] json) {
    try {
      return (ObjectNode) JSON.readTree(json);
    } catch (IOException malformed) {
      throw new UncheckedIOException(malformed);
    }
  }

  private static final class Lookup
      extends ContextualFixedKeyProcessor<String, ObjectNode, ObjectNode> {
    private final String key;

    Lookup(String key) {
      this.key = key;
    }

    @Override
    public void process(FixedKeyRecord<String, ObjectNode> payment) {
      for (int days : HistoryPeers.DAYS) {
        TimestampedWindowStore<String, byte[]> windows = context().getStateStore(key + days);
        ByteBuffer sums =
            ByteBuffer.wrap(
                windows
                    .fetch(
                        payment.key(), start(payment.timestamp(), Duration.ofDays(days).toMillis()))
                    .value());
        double count = sums.getDouble();
        payment
            .value()
            .put("count_" + key + days, count)
            .put("mean_" + key + days, sums.getDouble() / count);
      }
      context().forward(payment);
    }
  }
}
