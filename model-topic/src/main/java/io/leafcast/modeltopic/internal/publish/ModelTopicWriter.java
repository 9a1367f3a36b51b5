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
import java.util.concurrent.Future;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.jspecify.annotations.Nullable;

/** Appends entries to the model topic, and reads each back to see whether it was accepted. */
final class ModelTopicWriter implements AutoCloseable {
  static final int MOST_TRIES = 50;
  private static final int LARGEST_CHUNK = 512 << 10;

  final String author = System.getProperty("user.name", "");
  private final Cluster cluster;
  private final String topic;
  private final ModelTopicReader reader;
  private final int chunkSize;
  private @Nullable KafkaProducer<byte[], byte[]> producer;

  ModelTopicWriter(Cluster cluster, String topic, ModelTopicReader reader, int largestRecord) {
    this.cluster = cluster;
    this.topic = topic;
    this.reader = reader;
    chunkSize = Math.min(LARGEST_CHUNK, largestRecord / 2);
  }

  /**
   * Uploads a file as the next version. Returns its number, or empty if other publishers won every
   * race for a number.
   */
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
      int number = reader.readToEnd().versions().size() + 1;
      readBack(send(new Entry.Version(number, upload, file.length, checksum, parent, author)));
      if (reader.history().has(number)
          && reader.history().stored(number).version().upload().equals(upload)) {
        return OptionalInt.of(number);
      }
    }
    return OptionalInt.empty();
  }

  /** Appends a release. Returns empty if another release was appended first. */
  Optional<ReleaseHistory.Released> append(Entry.Release release) {
    long offset = send(release);
    readBack(offset);
    return reader.history().releases().stream()
        .skip(release.buildsOn())
        .filter(found -> found.offset() == offset)
        .findFirst();
  }

  /** Appends entries without waiting between them, and returns the history that results. */
  ReleaseHistory appendAll(List<? extends Entry> entries) {
    entries.stream()
        .map(entry -> start(EntryFormat.newKey(entry), EntryFormat.write(entry)))
        .toList()
        .stream()
        .mapToLong(sent -> Cluster.await(sent).offset())
        .max()
        .ifPresent(this::readBack);
    return reader.history();
  }

  /**
   * Writes a prune entry and, if that is accepted, a tombstone for each of the version's chunks. It
   * also finishes a pruning that was interrupted between the two steps.
   *
   * @return whether this call's prune entry was accepted; false if the version was pruned before
   */
  boolean prune(int version) {
    boolean fresh = !reader.history().isPruned(version);
    if (fresh) {
      readBack(send(new Entry.Prune(version, author)));
    }
    if (!reader.history().isPruned(version)) {
      return false;
    }
    List<byte[]> keys = reader.chunkKeys(reader.history().stored(version));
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
      reader.readToEnd();
    } while (!reader.hasRead(offset));
  }

  private long send(Entry entry) {
    return send(EntryFormat.newKey(entry), EntryFormat.write(entry));
  }

  private long send(byte[] key, byte @Nullable [] value) {
    return Cluster.await(start(key, value)).offset();
  }

  private Future<RecordMetadata> start(byte[] key, byte @Nullable [] value) {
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
    return producer.send(new ProducerRecord<>(topic, 0, key, value));
  }
}
