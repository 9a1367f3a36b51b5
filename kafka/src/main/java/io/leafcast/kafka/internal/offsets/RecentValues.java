package io.leafcast.kafka.internal.offsets;

import io.leafcast.kafka.internal.clients.Cluster;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.zip.CRC32C;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.errors.AuthorizationException;

/** Notices rows that are about to be sent to a topic which ends with those very rows. */
public final class RecentValues {
  private static final int OF_A_PARTITION = 100_000;
  private static final int MANY = 100;

  private final Set<Long> hashes = new HashSet<>();
  private long offered;
  private long repeats;

  /** Reads the end of each partition. A user who may not read the topic gets no values. */
  public RecentValues(Cluster cluster, String topic) throws InterruptedException {
    try (var reader = TopicReader.ofLast(cluster, topic, OF_A_PARTITION, Instant.now())) {
      while (!reader.isAtEnd()) {
        for (ConsumerRecord<byte[], byte[]> record : reader.poll()) {
          if (record.value() != null) {
            hashes.add(hash(record.value()));
          }
        }
      }
    } catch (AuthorizationException mayOnlyWrite) {
      hashes.clear();
    }
  }

  public boolean isEmpty() {
    return hashes.isEmpty();
  }

  public void offer(byte[] value) {
    offered++;
    repeats += hashes.contains(hash(value)) ? 1 : 0;
  }

  /** A few equal rows may be chance, as at the border of two files. */
  public boolean hasManyRepeats() {
    return repeats > 0 && (2 * repeats >= offered || repeats >= MANY);
  }

  public long repeats() {
    return repeats;
  }

  private static long hash(byte[] value) {
    var checksum = new CRC32C();
    checksum.update(value);
    return (long) Arrays.hashCode(value) << Integer.SIZE | checksum.getValue();
  }
}
