package io.leafcast.enrich.internal.run;

import io.leafcast.enrich.internal.routing.Router;
import io.leafcast.enrich.internal.routing.SourceRecord;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.clients.PackedRecord;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Reads a source's old records for the groups that its router's engine has left behind, a little at
 * each tick. It keeps only a short stretch ahead of what the assembler has seen of them, so that
 * new events never queue for long behind old ones.
 */
final class Backfill {
  /** The old records that may be on their way at once, over all partitions. */
  private static final int ON_THEIR_WAY = 12_000;

  private static final int LEAST_OF_A_PARTITION = 1000;
  private static final Duration LONGEST_STEP = Duration.ofMillis(25);
  private static final Duration POLL = Duration.ofMillis(5);

  private final Cluster cluster;
  private final TopicPartition partition;
  private final int window;
  private @Nullable KafkaConsumer<byte[], byte[]> consumer;
  private boolean isClosed;
  private long position = -1;
  private long sampledAt;
  private long sampledEnd = -1;

  /**
   * The new records of the last second. Twice as many old ones may go too, so that it catches up.
   */
  private long newRecords;

  Backfill(Cluster cluster, TopicPartition partition, int partitions) {
    this.cluster = cluster;
    this.partition = partition;
    window = Math.max(LEAST_OF_A_PARTITION, ON_THEIR_WAY / partitions);
  }

  /**
   * Gives the router some old records, if it needs any.
   *
   * @param filled how far the assembler has seen every group
   */
  synchronized void step(Router router, long filled, Function<byte[], List<SourceRecord>> unpack) {
    OptionalLong from = router.behind();
    if (from.isEmpty() || isClosed) {
      release();
      return;
    }
    long started = System.nanoTime();
    if (sampledEnd < 0 || started - sampledAt > TimeUnit.SECONDS.toNanos(1)) {
      newRecords = sampledEnd < 0 ? 0 : Math.min(ON_THEIR_WAY, router.end() - sampledEnd);
      sampledEnd = router.end();
      sampledAt = started;
    }
    long limit = filled + window + 2 * newRecords;
    while (from.orElse(limit) < limit && System.nanoTime() - started < LONGEST_STEP.toNanos()) {
      KafkaConsumer<byte[], byte[]> reader = readerAt(from.getAsLong());
      List<ConsumerRecord<byte[], byte[]>> records = reader.poll(POLL).records(partition);
      position = reader.position(partition);
      router.fill(unpack.apply(PackedRecord.batch(records)), position);
      from = router.behind();
    }
  }

  synchronized void close() {
    isClosed = true;
    release();
  }

  private KafkaConsumer<byte[], byte[]> readerAt(long offset) {
    if (consumer == null) {
      consumer = cluster.committedReader();
      consumer.assign(List.of(partition));
    }
    if (position != offset) {
      consumer.seek(partition, offset);
    }
    return consumer;
  }

  private void release() {
    if (consumer != null) {
      consumer.close(CloseOptions.timeout(Duration.ZERO));
      consumer = null;
      position = -1;
      sampledEnd = -1;
    }
  }
}
