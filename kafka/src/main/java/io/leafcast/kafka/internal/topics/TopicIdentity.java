package io.leafcast.kafka.internal.topics;

import static java.util.Objects.requireNonNull;

import io.leafcast.kafka.internal.clients.Cluster;
import java.time.Duration;
import java.util.List;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/**
 * Notices that a topic was deleted and made anew under the same name. A consumer does not, and
 * would read on from its old offset. It is safe for many threads.
 */
public final class TopicIdentity implements AutoCloseable {
  /** How long {@link #check} goes by the last answer. That is too long for a commit of offsets. */
  private static final Duration TRUSTED = Duration.ofMillis(500);

  /** The topic of this name is no longer the one that was being read. */
  public static final class ReplacedException extends KafkaException {
    ReplacedException(String topic) {
      super(topic + " was deleted and made anew, so its old offsets no longer hold");
    }
  }

  private final Admin admin;
  private final String topic;
  private @Nullable String id;
  private long checkedAt = System.nanoTime() - TRUSTED.toNanos();

  /** With no id, the first check takes the one that it finds. */
  public TopicIdentity(Cluster cluster, String topic, @Nullable String id) {
    admin = cluster.impatientAdmin();
    this.topic = topic;
    this.id = id;
  }

  /**
   * Asks the brokers, unless it has just done so.
   *
   * @throws ReplacedException if the topic has another id now
   */
  public synchronized void check() {
    if (System.nanoTime() - checkedAt >= TRUSTED.toNanos()) {
      checkNow();
    }
  }

  /** The same, but it always asks. */
  public synchronized void checkNow() {
    long now = System.nanoTime();
    String found =
        requireNonNull(
                Cluster.await(admin.describeTopics(List.of(topic)).allTopicNames()).get(topic))
            .topicId()
            .toString();
    if (id != null && !id.equals(found)) {
      throw new ReplacedException(topic);
    }
    id = found;
    checkedAt = now;
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
  }
}
