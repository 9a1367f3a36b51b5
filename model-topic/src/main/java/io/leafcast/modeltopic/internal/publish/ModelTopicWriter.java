package io.leafcast.modeltopic.internal.publish;

import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.modeltopic.internal.entries.Entry;
import io.leafcast.modeltopic.internal.entries.EntryFormat;
import io.leafcast.modeltopic.internal.entries.ModelTopicReader;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.UUID;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** Appends entries to the model topic, and reads each back to see whether it counted. */
final class ModelTopicWriter implements AutoCloseable {
  static final int MOST_TRIES = 50;
  private static final int LARGEST_CHUNK = 512 << 10;

  final String author = System.getProperty("user.name", "");
  private final Cluster cluster;
  private final String topic;
  private final ModelTopicReader log;
  private final int chunkSize;
  private @Nullable KafkaProducer<byte[], byte[]> producer;

  ModelTopicWriter(Cluster cluster, String topic, ModelTopicReader log, int largestRecord) {
    this.cluster = cluster;
    this.topic = topic;
    this.log = log;
    chunkSize = Math.min(LARGEST_CHUNK, largestRecord / 2);
  }

  /** The new version's number, or empty where it kept losing the race for one. */
  OptionalInt store(byte[] file, int parent) {
    String upload = UUID.randomUUID().toString();
    for (int start = 0; start < file.length; start += chunkSize) {
      send(
          new Entry.Chunk(
              upload,
              start / chunkSize,
              Arrays.copyOfRange(file, start, Math.min(file.length, start + chunkSize))));
    }
    String checksum = ModelTopicReader.sha256(file);
    for (int tries = 0; tries < MOST_TRIES; tries++) {
      int number = log.readToEnd().versions().size() + 1;
      readBack(send(new Entry.Version(number, upload, file.length, checksum, parent, author)));
      if (log.history().has(number)
          && log.history().stored(number).version().upload().equals(upload)) {
        return OptionalInt.of(number);
      }
    }
    return OptionalInt.empty();
  }

  /** Empty where another release got there first. */
  Optional<ReleaseHistory.Released> append(Entry.Release release) {
    long offset = send(release);
    readBack(offset);
    return log.history().releases().stream()
        .skip(release.buildsOn())
        .filter(found -> found.offset() == offset)
        .findFirst();
  }

  /**
   * Says that the version is gone and, if that counted, removes its chunks. A pruning that was cut
   * short between the two is finished.
   *
   * @return whether there was anything to do
   */
  boolean prune(int version) {
    boolean fresh = !log.history().isPruned(version);
    if (fresh) {
      readBack(send(new Entry.Prune(version, author)));
    }
    if (!log.history().isPruned(version)) {
      return false;
    }
    List<byte[]> keys = log.chunkKeys(log.history().stored(version));
    keys.forEach(key -> send(key, null));
    return fresh;
  }

  @Override
  public void close() {
    if (producer != null) {
      producer.close(Duration.ZERO);
    }
  }

  private void readBack(long offset) {
    do {
      log.readToEnd();
    } while (!log.hasRead(offset));
  }

  private long send(Entry entry) {
    return send(EntryFormat.newKey(entry), EntryFormat.write(entry));
  }

  private long send(byte[] key, byte @Nullable [] value) {
    if (producer == null) {
      producer =
          cluster.producer(
              Map.of(
                  ProducerConfig.LINGER_MS_CONFIG,
                  "0",
                  ProducerConfig.MAX_REQUEST_SIZE_CONFIG,
                  Integer.toString(2 * LARGEST_CHUNK),
                  ProducerConfig.MAX_BLOCK_MS_CONFIG,
                  "15000",
                  ProducerConfig.REQUEST_TIMEOUT_MS_CONFIG,
                  "15000",
                  ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG,
                  "30000"));
    }
    return Cluster.answer(producer.send(new ProducerRecord<>(topic, 0, key, value))).offset();
  }
}
