package io.leafcast.kafka.internal.offsets;

import io.leafcast.kafka.internal.clients.Cluster;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.zip.CRC32C;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.errors.AuthorizationException;

/**
 * Notices rows that are about to be sent to a topic which holds those very rows. It keeps a sample
 * of the rows, and reads the whole topic.
 */
public final class SentBefore {
  private static final double ROWS_SAMPLED = 500_000;
  private static final int MANY = 100;

  private final Set<Long> hashes = new HashSet<>();
  private final double share;

  public SentBefore(long rows) {
    share = Math.min(1, ROWS_SAMPLED / (double) Math.max(1, rows));
  }

  public void offer(byte[] value) {
    long hash = hash(value);
    if (Integer.toUnsignedLong((int) hash) < share * 0x1p32) {
      hashes.add(hash);
    }
  }

  /**
   * Returns about how many of the rows lie in the topic before a time. It is 0 for a few, which may
   * be chance, and for a user who may not read the topic.
   */
  public long countIn(Cluster cluster, String topic, Instant until) throws InterruptedException {
    int offered = hashes.size();
    try (var reader = new TopicReader(cluster, topic, null, until)) {
      while (!reader.isAtEnd()) {
        for (ConsumerRecord<byte[], byte[]> record : reader.poll()) {
          if (record.value() != null) {
            hashes.remove(hash(record.value()));
          }
        }
      }
    } catch (AuthorizationException mayOnlyWrite) {
      return 0;
    }
    int found = offered - hashes.size();
    return 2 * found >= offered || found >= MANY * share ? Math.round(found / share) : 0;
  }

  private static long hash(byte[] value) {
    var checksum = new CRC32C();
    checksum.update(value);
    return (long) Arrays.hashCode(value) << Integer.SIZE | checksum.getValue();
  }
}
