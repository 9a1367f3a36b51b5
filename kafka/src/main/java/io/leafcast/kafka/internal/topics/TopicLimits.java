package io.leafcast.kafka.internal.topics;

import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.jspecify.annotations.Nullable;

/**
 * What the scorer must know of its topics.
 *
 * @param brokerStamped whether the broker, not the producer, gives events their time
 * @param rawEvents whether the events are known to come without history
 * @param scoreCodec the compression that the scores topic names, if it names one
 */
public record TopicLimits(
    boolean brokerStamped,
    int largestScore,
    int largestDeadLetter,
    boolean rawEvents,
    @Nullable String scoreCodec)
    implements Serializable {
  /** For a user's own stream, whose topics and source of time are not known here. */
  public static final TopicLimits UNKNOWN =
      new TopicLimits(false, Integer.MAX_VALUE, Integer.MAX_VALUE);

  private static final int BATCH_BYTES = 256 << 10;
  private static final long BUFFER_BYTES = 32 << 20;

  public TopicLimits(boolean brokerStamped, int largestScore, int largestDeadLetter) {
    this(brokerStamped, largestScore, largestDeadLetter, false, null);
  }

  /** Returns producer settings for throughput, which the user's own settings may override. */
  public Map<String, String> tuning() {
    int batch = Math.min(BATCH_BYTES, Math.min(largestScore, largestDeadLetter) / 2);
    return Map.of(
        ProducerConfig.BATCH_SIZE_CONFIG,
        Integer.toString(batch),
        ProducerConfig.LINGER_MS_CONFIG,
        "20");
  }

  /** The same for a producer of scores. It compresses them, so that the broker need not. */
  public Map<String, String> scoreTuning() {
    var all = new HashMap<>(tuning());
    if (scoreCodec != null) {
      all.put(ProducerConfig.COMPRESSION_TYPE_CONFIG, scoreCodec);
    }
    return all;
  }

  /** Producer settings without which a record could be refused or lost. */
  public Map<String, String> required() {
    int largest = Math.max(largestScore, largestDeadLetter);
    return Map.of(
        ProducerConfig.ACKS_CONFIG, "all",
        ProducerConfig.MAX_REQUEST_SIZE_CONFIG, Integer.toString(largest),
        ProducerConfig.BUFFER_MEMORY_CONFIG, Long.toString(Math.max(BUFFER_BYTES, largest)));
  }
}
