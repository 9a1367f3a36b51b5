package io.leafcast.enrich.internal.status;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.LeafcastException;
import io.leafcast.enrich.internal.migration.EarlierStatus;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.plan.Progress;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import io.leafcast.schemas.internal.bytes.MalformedException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidTopicException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/**
 * Reads and writes the compacted topic beside the enriched events.
 *
 * <p>Partition 0 holds the plans, each under a key of its own and with the epoch of the plan that
 * it follows. One that does not follow the last is ignored, so log order settles races. Partition 1
 * holds each partition's progress, which is written in the transaction of the events that it
 * covers. A value is the format's number and then Avro's binary encoding.
 */
public final class StatusTopic implements AutoCloseable {
  public static final int PROGRESS = 1;
  private static final int PLANS = 0;
  private static final int FORMAT = 3;
  private static final Duration POLL = Duration.ofMillis(50);

  private final Cluster cluster;
  private final String topic;
  private final List<TopicPartition> partitions;
  private final KafkaConsumer<byte[], byte[]> consumer;
  private volatile EnrichStatus state = EnrichStatus.NONE;

  /** The topic must exist. Only one thread may read, but any may ask for the {@link #state}. */
  public StatusTopic(Cluster cluster, Topics topics) {
    this(cluster, topics, List.of(PLANS, PROGRESS));
  }

  private StatusTopic(Cluster cluster, Topics topics, List<Integer> read) {
    this.cluster = cluster;
    topic = topics.enrichedStatus();
    partitions = read.stream().map(number -> new TopicPartition(topic, number)).toList();
    consumer = cluster.committedReader();
    consumer.assign(partitions);
  }

  /** Reads the plans alone, so its state has no progress. */
  public static StatusTopic ofPlans(Cluster cluster, Topics topics) {
    return new StatusTopic(cluster, topics, List.of(PLANS));
  }

  /** Reads the topic once. A topic that is absent, or hidden from this user, has no plan. */
  public static EnrichStatus read(Cluster cluster, Topics topics) {
    try (var offsets = new Offsets(cluster, topics.enrichedStatus())) {
      if (offsets.latest().size() < 2) {
        return EnrichStatus.NONE;
      }
      try (var status = new StatusTopic(cluster, topics)) {
        return status.catchUp();
      }
    } catch (UnknownTopicOrPartitionException
        | AuthorizationException
        | InvalidTopicException unused) {
      return EnrichStatus.NONE;
    }
  }

  public static byte[] key(Progress progress) {
    return ("partition " + progress.partition()).getBytes(UTF_8);
  }

  public static byte[] value(Progress progress) {
    var out = new AvroOutput().writeLong(FORMAT).writeLong(progress.filled());
    progress.write(out);
    return out.toByteArray();
  }

  public EnrichStatus state() {
    return state;
  }

  /** Reads all that is committed before the first open transaction. */
  public EnrichStatus catchUp() {
    return readTo(consumer.endOffsets(partitions));
  }

  /**
   * Also waits for the transactions that are open now, so that no earlier owner's progress is
   * hidden.
   */
  public EnrichStatus settle() {
    try (var offsets = new Offsets(cluster, topic)) {
      return readTo(offsets.latest());
    }
  }

  /** Waits a moment for more. */
  public void poll() {
    for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
      try {
        byte[] value = Objects.requireNonNullElse(record.value(), new byte[0]);
        state = after(state, record.partition() == PROGRESS, value);
      } catch (MalformedException unreadable) {
        throw new LeafcastException(
            "%s has a record at offset %d of partition %d that this Leafcast cannot read: %s; upgrade Leafcast, and let nothing else write there"
                .formatted(topic, record.offset(), record.partition(), unreadable.getMessage()),
            unreadable);
      }
    }
  }

  /** Applies one record. */
  static EnrichStatus after(EnrichStatus before, boolean isProgress, byte[] value) {
    var in = new AvroInput(value);
    int format = in.readInt();
    if (format < 1 || format > FORMAT) {
      throw in.malformed("its format is " + format);
    }
    in = format < FORMAT ? EarlierStatus.converted(in, format, isProgress) : in;
    HistoryPlan plan = before.plan();
    if (isProgress) {
      Progress next = Progress.read(in, in.readLong());
      var progress = new HashMap<>(before.progress());
      progress.put(next.partition(), next);
      return new EnrichStatus(plan, progress);
    }

    return in.readLong() == (plan == null ? 0 : plan.epoch())
        ? new EnrichStatus(HistoryPlan.read(in), before.progress())
        : before;
  }

  static byte[] value(HistoryPlan next, long follows) {
    var out = new AvroOutput().writeLong(FORMAT);
    next.write(out.writeLong(follows));
    return out.toByteArray();
  }

  /**
   * Offers the plan that follows the one last read, and returns whether it was the first to do so.
   */
  public boolean offer(HistoryPlan next) {
    HistoryPlan last = state.plan();
    byte[] value = value(next, last == null ? 0 : last.epoch());
    try (var producer = cluster.producer(Map.of())) {
      long offset =
          Cluster.await(
                  producer.send(
                      new ProducerRecord<>(
                          topic, PLANS, ("plan " + UUID.randomUUID()).getBytes(UTF_8), value)))
              .offset();
      return next.equals(readTo(Map.of(partitions.get(PLANS), offset + 1)).plan());
    }
  }

  @Override
  public void close() {
    consumer.close(CloseOptions.timeout(Duration.ZERO));
  }

  private EnrichStatus readTo(Map<TopicPartition, Long> ends) {
    while (partitions.stream()
        .anyMatch(partition -> consumer.position(partition) < ends.getOrDefault(partition, 0L))) {
      poll();
    }
    return state;
  }
}
