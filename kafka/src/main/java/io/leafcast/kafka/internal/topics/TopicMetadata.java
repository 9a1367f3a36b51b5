package io.leafcast.kafka.internal.topics;

import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.config.TopicConfig;
import org.jspecify.annotations.Nullable;

/** A topic's partitions and settings. Where the user may not see them, both are empty. */
public record TopicMetadata(int partitions, Map<String, String> settings) {
  static final String BROKER_TIME = "LogAppendTime";

  private static final String STOCK_MESSAGE_BYTES = "1048588";

  public boolean isBrokerStamped() {
    return BROKER_TIME.equals(settings.get(TopicConfig.MESSAGE_TIMESTAMP_TYPE_CONFIG));
  }

  /** The compression that the topic stores its records in, or null if it names none. */
  public @Nullable String codec() {
    String type = settings.getOrDefault(TopicConfig.COMPRESSION_TYPE_CONFIG, "");
    return Set.of("gzip", "snappy", "lz4", "zstd").contains(type) ? type : null;
  }

  public int largestRecord() {
    return Integer.parseInt(
        settings.getOrDefault(TopicConfig.MAX_MESSAGE_BYTES_CONFIG, STOCK_MESSAGE_BYTES));
  }
}
