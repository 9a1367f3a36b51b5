package io.leafcast.enrich.internal.run;

import static java.util.Objects.requireNonNull;

import io.leafcast.LeafcastException;
import io.leafcast.enrich.internal.state.LabelLog;
import io.leafcast.enrich.internal.state.LabelUpdate;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.clients.PackedRecord;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.kafka.internal.offsets.UnreplicatedRecords;
import io.leafcast.modeltopic.internal.entries.Entry;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A topic of labels, for all the operators of one process. One thread follows its end, and keeps
 * the latest records, so an operator that is not behind never waits for a broker.
 *
 * <p>An event that has been read is stamped no later than the brokers' present time. So end offsets
 * that were asked for less than {@link #LAG} ago lie past every label that counts for it, unless a
 * replica holds one back. No clock of this machine is compared with theirs.
 */
final class LabelTopic implements LabelLog, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(LabelTopic.class);

  /**
   * What is left of the lag allows for the brokers' clocks to differ, and for a record to be
   * replicated.
   */
  private static final long FRESH_NANOS =
      TimeUnit.MILLISECONDS.toNanos(LAG - SourceWatermarks.SLACK_MILLIS);

  private static final int LATEST_KEPT = 5000;
  private static final int READ_AT_ONCE = 500;
  private static final Duration POLL = Duration.ofMillis(20);

  /** The end offsets, which lie past every label that was stamped before a moment. */
  private record Ends(long[] offsets, long asOf) {}

  /** The labels of one partition from one offset up to another. */
  private static final class Latest {
    final NavigableMap<Long, ConsumerRecord<byte[], byte[]>> entries = new TreeMap<>();
    long from;
    long end;
  }

  private final Cluster cluster;
  private final String topic;
  private final Function<PackedRecord, LabelUpdate> decoder;
  private final Runnable check;
  private final List<Latest> latest = new CopyOnWriteArrayList<>();
  private final KafkaConsumer<byte[], byte[]> follower;
  private final UnreplicatedRecords hidden;
  private @Nullable KafkaConsumer<byte[], byte[]> reader;
  private volatile @Nullable Ends ends;
  private boolean isClosed;

  /** {@code check} throws when a wait is to end. */
  LabelTopic(
      Cluster cluster, String topic, Function<PackedRecord, LabelUpdate> decoder, Runnable check) {
    this.cluster = cluster;
    this.topic = topic;
    this.decoder = decoder;
    this.check = check;
    follower =
        cluster.committedReader(Map.of("fetch.max.wait.ms", "10", "metadata.max.age.ms", "1000"));
    hidden = new UnreplicatedRecords(cluster);
  }

  @Override
  public long[] ends() {
    Ends known = ends;
    while (known == null || System.nanoTime() - known.asOf() > FRESH_NANOS) {
      check.run();
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(2));
      known = ends;
    }
    return known.offsets();
  }

  @Override
  public long[] offsetsAt(long time) {
    // The first event of a new pipeline would otherwise wait for a new client.
    if (LongStream.of(ends()).allMatch(end -> end == 0)) {
      return new long[ends().length];
    }
    try (var offsets = new Offsets(cluster, topic)) {
      Map<TopicPartition, Long> earliest = offsets.earliest();
      Map<TopicPartition, Long> found = offsets.at(Instant.ofEpochMilli(time));
      var start = new long[found.size()];
      found.forEach(
          (partition, offset) ->
              start[partition.partition()] = offset.equals(earliest.get(partition)) ? 0 : offset);
      return start;
    }
  }

  @Override
  public Batch read(int partition, long from) {
    Latest kept = latest.get(partition);
    List<ConsumerRecord<byte[], byte[]>> records = null;
    long end;
    synchronized (kept) {
      end = kept.end;
      if (from >= kept.from && from < end) {
        records = kept.entries.tailMap(from, true).values().stream().limit(READ_AT_ONCE).toList();
      }
    }
    if (records == null) {
      return readOlder(new TopicPartition(topic, partition), from);
    }
    return new Batch(
        decoded(records),
        records.size() < READ_AT_ONCE ? end : records.get(READ_AT_ONCE - 1).offset() + 1);
  }

  /** Reads on to the end. One thread calls it again and again, and at last {@link #close}. */
  void follow() {
    long askedAt = System.nanoTime();
    List<TopicPartition> partitions =
        IntStream.range(0, follower.partitionsFor(topic).size())
            .mapToObj(number -> new TopicPartition(topic, number))
            .toList();
    if (partitions.isEmpty()) {
      throw new LeafcastException(
          topic
              + " was deleted, so the history would lack labels; start enrich again, which makes it"
              + " anew");
    }
    follower.assign(partitions);
    long age =
        hidden.since(partitions).values().stream()
            .mapToLong(since -> askedAt - since)
            .max()
            .orElse(0);
    Map<TopicPartition, Long> found = follower.endOffsets(partitions);
    long[] offsets =
        partitions.stream().mapToLong(partition -> requireNonNull(found.get(partition))).toArray();
    partitions.forEach(partition -> skipIfFarBehind(partition, offsets[partition.partition()]));
    while (partitions.stream()
            .anyMatch(each -> latest.get(each.partition()).end < offsets[each.partition()])
        && System.nanoTime() - askedAt < FRESH_NANOS / 4) {
      ConsumerRecords<byte[], byte[]> polled = follower.poll(POLL);
      partitions.forEach(partition -> keep(partition, polled.records(partition)));
    }
    ends = new Ends(offsets, askedAt - age);
  }

  @Override
  public synchronized void close() {
    isClosed = true;
    hidden.close();
    Stream.of(follower, reader)
        .filter(Objects::nonNull)
        .forEach(consumer -> consumer.close(CloseOptions.timeout(Duration.ZERO)));
  }

  private void skipIfFarBehind(TopicPartition partition, long end) {
    boolean isNew = partition.partition() == latest.size();
    if (isNew) {
      latest.add(new Latest());
    }
    Latest kept = latest.get(partition.partition());
    if (isNew || end - kept.end > LATEST_KEPT || end < kept.from) {
      follower.seek(partition, end);
      synchronized (kept) {
        kept.entries.clear();
        kept.from = end;
        kept.end = end;
      }
    }
  }

  private void keep(TopicPartition partition, List<ConsumerRecord<byte[], byte[]>> records) {
    long end = follower.position(partition);
    Latest kept = latest.get(partition.partition());
    synchronized (kept) {
      records.forEach(record -> kept.entries.put(record.offset(), record));
      kept.end = end;
      while (kept.entries.size() > LATEST_KEPT) {
        kept.from = requireNonNull(kept.entries.pollFirstEntry()).getKey() + 1;
      }
    }
  }

  private synchronized Batch readOlder(TopicPartition partition, long from) {
    check.run();
    if (isClosed) {
      throw new IllegalStateException(topic + " is no longer followed");
    }
    if (reader == null) {
      reader =
          cluster.committedReader(
              Map.of(
                  "fetch.max.wait.ms",
                  "10",
                  "max.partition.fetch.bytes",
                  "65536",
                  "max.poll.records",
                  "10000"));
    }
    reader.assign(List.of(partition));
    reader.seek(partition, from);
    List<Entry> entries = List.of();
    while (entries.isEmpty() && reader.position(partition) == from) {
      check.run();
      entries = decoded(reader.poll(POLL).records(partition));
    }
    long next = reader.position(partition);
    long first = entries.isEmpty() ? next : entries.get(0).offset();
    long earliest =
        first == from
            ? from
            : requireNonNull(reader.beginningOffsets(List.of(partition)).get(partition));
    if (earliest <= from) {
      return new Batch(entries, next);
    }
    if (from > 0) {
      LOG.warn(
          "Retention removed up to {} labels from {} before the history had read them, so scores"
              + " have the flag cold-history for a window's length",
          earliest - from,
          partition);
    }
    if (entries.isEmpty() && next < ends()[partition.partition()]) {
      entries = readOlder(partition, next).entries();
      next = reader.position(partition);
    }
    var loss =
        new Entry(
            partition.partition(),
            from,
            LabelUpdate.lost(entries.isEmpty() ? 0 : entries.get(0).label().time()));
    return new Batch(Stream.concat(Stream.of(loss), entries.stream()).toList(), next);
  }

  private List<Entry> decoded(List<ConsumerRecord<byte[], byte[]>> records) {
    return records.stream()
        .map(
            record ->
                new Entry(
                    record.partition(),
                    record.offset(),
                    decoder.apply(
                        PackedRecord.of(
                            record.timestamp(), record.key(), record.value(), record.headers()))))
        .toList();
  }
}
