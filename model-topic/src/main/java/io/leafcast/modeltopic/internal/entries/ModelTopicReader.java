package io.leafcast.modeltopic.internal.entries;

import io.leafcast.LeafcastException;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.clients.Threads;
import io.leafcast.model.internal.file.ModelFile;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.LeaderNotAvailableException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.record.TimestampType;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One consumer's view of the model topic. Kafka's own failures come as {@link KafkaException}. */
public final class ModelTopicReader implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ModelTopicReader.class);
  private static final Duration TIMEOUT = Duration.ofSeconds(10);
  private static final Duration POLL = Duration.ofMillis(100);

  private final TopicPartition partition;
  private final KafkaConsumer<byte[], byte[]> consumer;
  private final ReleaseHistory history = new ReleaseHistory();
  private long next;
  private long changes;
  private boolean lostRecords;
  private long latestTimestamp;

  /**
   * The uploads that are fully deleted: their first chunk, which is deleted last, has a tombstone.
   */
  private final Set<String> deletedUploads = new HashSet<>();

  private final Set<String> warnings = new HashSet<>();

  public ModelTopicReader(Cluster cluster, String topic) {
    partition = new TopicPartition(topic, 0);
    consumer =
        cluster.consumer(
            Map.of(
                ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_uncommitted",
                ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest",
                ConsumerConfig.FETCH_MIN_BYTES_CONFIG, "1",
                // A request for the end offset waits behind the pending fetch, so fetches are kept
                // short.
                ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, "50"));
    consumer.assign(List.of(partition));
  }

  public static String sha256(byte[] bytes) {
    try {
      return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(bytes));
    } catch (NoSuchAlgorithmException everyJvmHasIt) {
      throw new IllegalStateException(everyJvmHasIt);
    }
  }

  /** Returns the version's name for use in messages. */
  String name(ReleaseHistory.Stored stored) {
    return "version " + stored.version().number() + " in " + partition.topic();
  }

  public ReleaseHistory history() {
    return history;
  }

  /** Counts the versions, releases and prunings that the history has accepted. */
  public long changes() {
    return changes;
  }

  /** The offset up to which it has read. */
  public long end() {
    return next;
  }

  public boolean hasRead(long offset) {
    return offset < next;
  }

  /** The latest timestamp among the records read. */
  public long latestTimestamp() {
    return latestTimestamp;
  }

  /** The id of the broker that is believed to lead the topic. */
  public int leader() {
    Node leader =
        consumer.partitionsFor(partition.topic(), TIMEOUT).stream()
            .findFirst()
            .map(PartitionInfo::leader)
            .orElse(null);
    if (leader == null || leader.isEmpty()) {
      throw new LeaderNotAvailableException(partition + " has no leader");
    }
    return leader.id();
  }

  /** Makes the consumer talk to the leader, by which it learns of a new one. */
  public void refreshLeader() {
    try {
      consumer.endOffsets(List.of(partition), Duration.ofSeconds(2));
    } catch (RetriableException stillAway) {
      LOG.debug("{} has no leader that answers", partition, stillAway);
    }
  }

  public boolean exists() {
    return !consumer.partitionsFor(partition.topic(), TIMEOUT).isEmpty();
  }

  /** Reads all that the topic held when this was called. */
  public ReleaseHistory readToEnd() {
    long end = consumer.endOffsets(List.of(partition), TIMEOUT).getOrDefault(partition, next);
    if (end < next) {
      throw new LeafcastException(
          "the model topic "
              + partition.topic()
              + " has lost records, or was deleted and made anew; start again");
    }
    long from = next;
    long start =
        end == from
            ? 0
            : consumer.beginningOffsets(List.of(partition), TIMEOUT).getOrDefault(partition, 0L);
    lostRecords |= start > from;
    read(Math.max(from, start), end, this::add);
    next = end;
    // Compaction can only remove the start where that held the chunks of a pruned first version.
    if (lostRecords
        && !(history.isPruned(1)
            && !history.releases().isEmpty()
            && (from == 0 || start <= from))) {
      throw new LeafcastException(
          "the model topic %1$s has lost its first records, so its versions can no longer be told apart; set cleanup.policy=compact on a new topic, and publish there: delete %1$s, or use another --name"
              .formatted(partition.topic()));
    }
    return history;
  }

  /** The keys of a version's chunks that no tombstone has followed yet. */
  public List<byte[]> chunkKeys(ReleaseHistory.Stored stored) {
    var keys = new ArrayList<byte[]>();
    if (!deletedUploads.contains(stored.version().upload())) {
      read(
          stored.firstOffset(),
          stored.closingOffset(),
          record -> {
            if (entry(record).orElse(null) instanceof Entry.Chunk chunk
                && chunk.upload().equals(stored.version().upload())) {
              keys.add(0, record.key());
            }
          });
    }
    return keys;
  }

  /**
   * Returns a version's stored bytes, checked against its closing record.
   *
   * @throws LeafcastException if chunks are missing or the checksum does not match
   */
  public byte[] file(ReleaseHistory.Stored stored) {
    Entry.Version version = stored.version();
    String name = name(stored);
    ModelFile.requireRoom(version.size(), name);
    ByteBuffer file = ByteBuffer.allocate(Math.max(0, version.size()));
    var count = new AtomicInteger();
    read(
        stored.firstOffset(),
        stored.closingOffset(),
        record -> {
          if (entry(record).orElse(null) instanceof Entry.Chunk chunk
              && chunk.upload().equals(version.upload())
              && chunk.index() == count.get()
              && chunk.data().length <= file.remaining()) {
            file.put(chunk.data());
            count.incrementAndGet();
          }
        });
    if (file.hasRemaining() || !sha256(file.array()).equals(version.sha256())) {
      throw new LeafcastException(
          name
              + " is damaged: "
              + (file.hasRemaining() ? "chunks are missing" : "its checksum does not match")
              + "; publish it again");
    }
    return file.array();
  }

  @Override
  public void close() {
    Threads.despiteInterrupt(() -> consumer.close(CloseOptions.timeout(Duration.ZERO)));
  }

  private void read(long from, long to, Consumer<ConsumerRecord<byte[], byte[]>> reader) {
    if (from >= to) {
      return;
    }
    consumer.seek(partition, from);
    long lastProgress = System.nanoTime();
    while (consumer.position(partition, TIMEOUT) < to) {
      for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
        lastProgress = System.nanoTime();
        if (record.offset() >= from && record.offset() < to) {
          reader.accept(record);
        }
      }
      if (System.nanoTime() - lastProgress > TIMEOUT.toNanos()) {
        throw new TimeoutException("no records for " + TIMEOUT.toSeconds() + " s");
      }
    }
  }

  private void add(ConsumerRecord<byte[], byte[]> record) {
    next = record.offset() + 1;
    latestTimestamp = Math.max(latestTimestamp, record.timestamp());
    Entry entry = entry(record).orElse(null);
    if (record.value() == null && record.key() != null) {
      EntryFormat.uploadOfFirstChunk(record.key()).ifPresent(deletedUploads::add);
    }
    if (entry != null
        && history.add(entry, record.offset(), record.timestamp())
        && !(entry instanceof Entry.Chunk)) {
      changes++;
    }
    if (entry instanceof Entry.Newer) {
      warnOnce(record, "is in a newer format, so releases may be missed; upgrade Leafcast");
    } else if (entry == null && record.value() != null) {
      warnOnce(record, "is not Leafcast's, and is passed over");
    } else if (record.timestampType() != TimestampType.LOG_APPEND_TIME) {
      warnOnce(record, "was not stamped by the broker; set message.timestamp.type=LogAppendTime");
    }
  }

  private void warnOnce(ConsumerRecord<byte[], byte[]> record, String what) {
    if (warnings.add(what)) {
      LOG.warn("The record at offset {} of {} {}", record.offset(), record.topic(), what);
    }
  }

  private static Optional<Entry> entry(ConsumerRecord<byte[], byte[]> record) {
    return record.value() == null ? Optional.empty() : EntryFormat.read(record.value());
  }
}
