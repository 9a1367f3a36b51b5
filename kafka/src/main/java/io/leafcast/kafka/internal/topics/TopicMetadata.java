package io.leafcast.kafka.internal.topics;

import io.leafcast.kafka.internal.clients.Cluster;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.config.TopicConfig;
import org.jspecify.annotations.Nullable;

/**
 * A topic's partitions and settings. Where the user may not see them, both are empty.
 *
 * @param largestRequest the most that a producer may send at once
 */
public record TopicMetadata(int partitions, Map<String, String> settings, int largestRequest) {
  static final String BROKER_TIME = "LogAppendTime";

  private static final String STOCK_MESSAGE_BYTES = "1048588";

  public TopicMetadata(int partitions, Map<String, String> settings) {
    this(partitions, settings, Integer.MAX_VALUE);
  }

  /** The same topic for a client whose settings may limit its requests, as some services demand. */
  TopicMetadata within(Cluster cluster) {
    String limit =
        cluster.settings().getOrDefault(ProducerConfig.MAX_REQUEST_SIZE_CONFIG, "").strip();
    return limit.matches("\\d{1,9}")
        ? new TopicMetadata(partitions, settings, Integer.parseInt(limit))
        : this;
  }

  public boolean isBrokerStamped() {
    return BROKER_TIME.equals(settings.get(TopicConfig.MESSAGE_TIMESTAMP_TYPE_CONFIG));
  }

  /** The compression that the topic stores its records in, or null if it names none. */
  public @Nullable String codec() {
    String type = settings.getOrDefault(TopicConfig.COMPRESSION_TYPE_CONFIG, "");
    return Set.of("gzip", "snappy", "lz4", "zstd").contains(type) ? type : null;
  }

  public int largestRecord() {
    return Math.min(
        largestRequest,
        Integer.parseInt(
            settings.getOrDefault(TopicConfig.MAX_MESSAGE_BYTES_CONFIG, STOCK_MESSAGE_BYTES)));
  }
}
