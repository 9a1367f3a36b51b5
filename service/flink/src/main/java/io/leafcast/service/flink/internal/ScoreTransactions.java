package io.leafcast.service.flink.internal;

import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.clients.Threads;
import io.leafcast.kafka.internal.leases.Lease;
import io.leafcast.kafka.internal.leases.OwnerTransactions;
import io.leafcast.kafka.internal.offsets.ShortenedLog;
import io.leafcast.kafka.internal.topics.Topics;
import java.io.Serializable;
import java.time.Duration;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.kafka.clients.consumer.ConsumerGroupMetadata;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;

/**
 * Writes one subtask's output and offsets in one Kafka transaction, under the application's {@link
 * Lease}. The committed offsets therefore always say just what has been written, whatever became of
 * a checkpoint or of a transaction that was left open. An event below them is passed over, so a job
 * may start from any earlier position.
 */
public final class ScoreTransactions implements AutoCloseable {
  private static final Duration TIME_TO_ABORT = Duration.ofSeconds(2);

  /**
   * What every subtask of a job shares.
   *
   * @param eventsTopicId the id that the events topic had when the job was built
   * @param owner tells this job from any other under the application id
   */
  public record Settings(
      String applicationId,
      Topics topics,
      String eventsTopicId,
      String owner,
      Duration checkpointInterval,
      Map<String, String> producer)
      implements Serializable {
    /** Leaves out the producer's settings, which may hold secrets. */
    @Override
    public String toString() {
      return applicationId;
    }
  }

  /** The right to commit offsets of the events. */
  interface Input extends AutoCloseable {
    /** Waits for the right, runs {@code fence}, and returns the offsets once they are settled. */
    Map<TopicPartition, Long> takeOver(Runnable fence) throws InterruptedException;

    /** Returns what the brokers check a commit against, or throws if the right is lost. */
    ConsumerGroupMetadata proof();

    /** Asks the brokers, and throws if the topic was made anew. */
    void requireSameTopic();

    @Override
    void close();
  }

  private final Settings settings;
  private final Input input;
  private final Producer<byte[], byte[]> producer;

  /**
   * By partition, the offset of the first event that is neither committed nor in the transaction.
   */
  private long[] next = {};

  /** By partition, the offset after the last event that the source has handed over. */
  private long[] read = {};

  /**
   * By partition, the leader epoch of the last event. A later start can tell by it that the log has
   * lost that event.
   */
  private int[] epochs = {};

  private final BitSet advanced = new BitSet();
  private final Map<String, Integer> partitionCounts = new HashMap<>();

  public ScoreTransactions(Cluster cluster, Settings settings, int subtask, int subtasks) {
    this(
        settings,
        producer(cluster, settings, subtask),
        new LeasedInput(cluster, settings, subtask, subtasks));
  }

  ScoreTransactions(Settings settings, Producer<byte[], byte[]> producer, Input input) {
    this.settings = settings;
    this.producer = producer;
    this.input = input;
  }

  /** Waits until every subtask holds the lease, and settles what the last owner left open. */
  public void takeOver() throws InterruptedException {
    input
        .takeOver(producer::initTransactions)
        .forEach((partition, offset) -> setNext(partition.partition(), offset));
  }

  /** Fails if the source has gone back, as it does where a broker has lost the end of its log. */
  public void requireInOrder(int partition, long offset) {
    if (partition >= read.length) {
      read = Arrays.copyOf(read, partition + 1);
    }
    if (offset < read[partition]) {
      input.requireSameTopic();
      var source = new TopicPartition(settings.topics().input(), partition);
      throw new SuppressRestartsException(
          ShortenedLog.wentBack(settings.applicationId(), source, read[partition]));
    }
    read[partition] = offset + 1;
  }

  public void noteEpoch(int partition, int epoch) {
    if (partition >= epochs.length) {
      int known = epochs.length;
      epochs = Arrays.copyOf(epochs, partition + 1);
      Arrays.fill(epochs, known, partition, -1);
    }
    epochs[partition] = epoch;
  }

  public boolean isScored(int partition, long offset) {
    return partition < next.length && offset < next[partition];
  }

  /** Adds any record to the transaction. It stems from that partition of the events. */
  @SuppressWarnings("FutureReturnValueIgnored") // A failed send fails the commit.
  public void send(int partition, ProducerRecord<byte[], byte[]> record) {
    if (advanced.isEmpty()) {
      advance(partition, partition < next.length ? next[partition] : 0);
    }
    producer.send(record);
  }

  /** Makes the transaction commit an offset, which must be ahead of the committed one. */
  public void advance(int partition, long offset) {
    if (advanced.isEmpty()) {
      producer.beginTransaction();
    }
    advanced.set(partition);
    setNext(partition, offset);
  }

  /** The partitions of a topic, as of this transaction. */
  public int partitionCount(String topic) {
    return partitionCounts.computeIfAbsent(topic, name -> producer.partitionsFor(name).size());
  }

  /** Commits all that was written. It throws if the lease is lost, even with nothing to commit. */
  public void commit() {
    input.proof();
    if (advanced.isEmpty()) {
      return;
    }
    // An offset of the old topic would skip the first events of a new one.
    input.requireSameTopic();
    producer.flush();
    var offsets = new HashMap<TopicPartition, OffsetAndMetadata>();
    advanced.stream()
        .forEach(
            partition ->
                offsets.put(
                    new TopicPartition(settings.topics().input(), partition),
                    new OffsetAndMetadata(
                        next[partition],
                        partition < epochs.length && epochs[partition] >= 0
                            ? Optional.of(epochs[partition])
                            : Optional.empty(),
                        "")));
    producer.sendOffsetsToTransaction(offsets, input.proof());
    producer.commitTransaction();
    advanced.clear();
    partitionCounts.clear();
  }

  /** Aborts what is not committed, and only then lets another owner in. */
  @Override
  public void close() {
    Threads.despiteInterrupt(
        () -> {
          try (input) {
            producer.close(TIME_TO_ABORT);
          }
        });
  }

  private static Producer<byte[], byte[]> producer(
      Cluster cluster, Settings settings, int subtask) {
    var ofProducer = new HashMap<>(settings.producer());
    ofProducer.put(
        ProducerConfig.TRANSACTIONAL_ID_CONFIG,
        OwnerTransactions.id(settings.applicationId(), subtask));
    return cluster.producer(ofProducer);
  }

  private void setNext(int partition, long offset) {
    if (partition >= next.length) {
      next = Arrays.copyOf(next, partition + 1);
    }
    next[partition] = offset;
  }
}
