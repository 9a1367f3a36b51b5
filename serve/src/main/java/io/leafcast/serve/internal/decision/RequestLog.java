package io.leafcast.serve.internal.decision;

import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.clients.KafkaFailures;
import io.leafcast.kafka.internal.topics.HeaderNames;
import io.leafcast.schemas.internal.wire.EventDecoder;
import io.leafcast.scorer.internal.event.IncomingEvent;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongPredicate;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.InvalidRecordException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.jspecify.annotations.Nullable;

/**
 * Appends the records of requests, and waits for them until a deadline. It is safe for many
 * threads.
 */
final class RequestLog implements AutoCloseable {
  /** A record that is not confirmed in this time is given up, and so cannot appear much later. */
  private static final Duration LEAST_DELIVERY_TIME = Duration.ofSeconds(5);

  private final KafkaProducer<byte[], byte[]> producer;
  private final Duration timeout;
  private final ServeMeters meters;
  private final long server = new SecureRandom().nextLong();
  private final AtomicLong marks = new AtomicLong();
  private final Map<Long, Pending> awaitingHistory = new ConcurrentHashMap<>();
  private final EnrichSilence silence = new EnrichSilence(System::nanoTime);
  private volatile @Nullable KafkaException broken;

  /** One record on its way. It is complete once it has all that its score needs. */
  private static final class Pending {
    final CompletableFuture<IncomingEvent> complete = new CompletableFuture<>();
    final long mark;
    volatile Refusal.Logged logged = Refusal.Logged.UNKNOWN;
    volatile @Nullable IncomingEvent confirmed;
    volatile long confirmedNanos;

    Pending(long mark) {
      this.mark = mark;
    }
  }

  RequestLog(Cluster cluster, Duration timeout, ServeMeters meters) {
    this.timeout = timeout;
    this.meters = meters;
    producer =
        cluster.producer(
            Map.of(
                ProducerConfig.LINGER_MS_CONFIG,
                "0",
                ProducerConfig.MAX_BLOCK_MS_CONFIG,
                Long.toString(timeout.toMillis()),
                ProducerConfig.MAX_REQUEST_SIZE_CONFIG,
                Integer.toString(EventDecoder.LARGEST_EVENT),
                ProducerConfig.METADATA_MAX_AGE_CONFIG,
                "5000",
                ProducerConfig.REQUEST_TIMEOUT_MS_CONFIG,
                "3000",
                ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG,
                Long.toString(Math.max(LEAST_DELIVERY_TIME.toMillis(), timeout.toMillis()))));
  }

  /** Asking now and then also keeps a topic's leaders known, so that no request waits for them. */
  int partitions(String topic) {
    KafkaException failure = broken;
    if (failure != null) {
      throw failure;
    }
    return producer.partitionsFor(topic).size();
  }

  boolean isStarved() {
    return silence.isTooLong();
  }

  /** Appends labels, in order. */
  void appendLabels(List<ProducerRecord<byte[], byte[]>> records, long deadline)
      throws InterruptedException {
    await(
        records.stream().map(record -> new Pending(0)).toList(), records, time -> false, deadline);
  }

  /** Appends events, in order, and returns the records that the scorer reads for them. */
  List<IncomingEvent> appendEvents(
      List<ProducerRecord<byte[], byte[]>> records, LongPredicate needsHistory, long deadline)
      throws InterruptedException {
    var all = new ArrayList<Pending>(records.size());
    // The enriched record can come before the broker's answer, so it is known by a mark and not by
    // its offset.
    for (ProducerRecord<byte[], byte[]> record : records) {
      var pending = new Pending(marks.incrementAndGet());
      record
          .headers()
          .add(
              HeaderNames.REQUEST,
              ByteBuffer.allocate(2 * Long.BYTES).putLong(server).putLong(pending.mark).array());
      awaitingHistory.put(pending.mark, pending);
      all.add(pending);
    }
    long start = System.nanoTime();
    try {
      List<IncomingEvent> events = await(all, records, needsHistory, deadline);
      long end = System.nanoTime();
      Pending last = all.get(all.size() - 1);
      long confirmed = last.confirmed == null ? end : last.confirmedNanos;
      meters.time(ServeMeters.Step.APPEND, confirmed - start);
      if (needsHistory.test(events.get(events.size() - 1).timestamp())) {
        meters.time(ServeMeters.Step.HISTORY, Math.max(0, end - confirmed));
      }
      return events;
    } catch (Refusal refusal) {
      if (refusal.logged() == Refusal.Logged.YES) {
        silence.missed(start);
      }
      throw refusal;
    } finally {
      all.forEach(pending -> awaitingHistory.remove(pending.mark));
    }
  }

  /** Takes any enriched record, and hands it to the request that waits for it, if one does. */
  void offer(ConsumerRecord<byte[], byte[]> record) {
    silence.recordCame();
    byte[] header = HeaderNames.last(record.headers(), HeaderNames.REQUEST);
    ByteBuffer mark =
        header == null || header.length != 2 * Long.BYTES ? null : ByteBuffer.wrap(header);
    Pending pending =
        mark == null || mark.getLong() != server ? null : awaitingHistory.get(mark.getLong());
    if (pending != null) {
      pending.logged = Refusal.Logged.YES;
      pending.complete.complete(
          new IncomingEvent(
              record.topic(),
              record.partition(),
              record.offset(),
              record.timestamp(),
              record.key(),
              record.value(),
              record.headers()));
    }
  }

  @Override
  public void close() {
    producer.close(Duration.ZERO);
  }

  private List<IncomingEvent> await(
      List<Pending> all,
      List<ProducerRecord<byte[], byte[]>> records,
      LongPredicate needsHistory,
      long deadline)
      throws InterruptedException {
    boolean goesOn = true;
    for (int i = 0; i < all.size(); i++) {
      goesOn =
          goesOn
              && (i == 0
                  ? System.nanoTime() - deadline < 0
                  : all.get(i - 1).logged != Refusal.Logged.NO);
      if (goesOn) {
        send(records.get(i), all.get(i), needsHistory);
      } else {
        all.get(i).logged = Refusal.Logged.NO;
      }
    }
    var events = new ArrayList<IncomingEvent>(all.size());
    String topic = records.get(0).topic();
    try {
      for (Pending pending : all) {
        events.add(pending.complete.get(deadline - System.nanoTime(), TimeUnit.NANOSECONDS));
      }
      return events;
    } catch (java.util.concurrent.TimeoutException late) {
      Refusal.Logged logged = logged(all);
      String what =
          switch (logged) {
            case YES -> "the history did not come within %d ms, so enrich is down or behind";
            case NO -> "the server was too busy to begin within %d ms";
            case UNKNOWN -> "the broker did not confirm the append within %d ms";
          };
      throw refusal(what.formatted(timeout.toMillis()), all);
    } catch (ExecutionException failed) {
      throw refusal(
          "cannot append to %s: %s".formatted(topic, KafkaFailures.describe(failed)), all);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callback receives the outcome.
  private void send(
      ProducerRecord<byte[], byte[]> record, Pending pending, LongPredicate needsHistory) {
    long sender = Thread.currentThread().getId();
    try {
      producer.send(
          record,
          (written, failure) -> {
            if (failure != null) {
              // The client tells the sending thread of a record that it has not even taken.
              boolean isRefused =
                  Thread.currentThread().getId() == sender
                      || failure instanceof AuthorizationException
                      || failure instanceof RecordTooLargeException
                      || failure instanceof InvalidRecordException;
              pending.logged = isRefused ? Refusal.Logged.NO : pending.logged;
              pending.complete.completeExceptionally(failure);
              return;
            }
            var event =
                new IncomingEvent(
                    written.topic(),
                    written.partition(),
                    written.offset(),
                    written.timestamp(),
                    record.key(),
                    record.value(),
                    List.of());
            pending.confirmedNanos = System.nanoTime();
            pending.confirmed = event;
            pending.logged = Refusal.Logged.YES;
            // A broker that confirms a resent batch as a duplicate may no longer know where it
            // lies.
            if (written.hasOffset() && !needsHistory.test(written.timestamp())) {
              pending.complete.complete(event);
            }
          });
    } catch (KafkaException unusable) {
      broken = unusable;
      pending.logged = Refusal.Logged.NO;
      pending.complete.completeExceptionally(unusable);
    }
  }

  private static Refusal refusal(String reason, List<Pending> all) {
    return new Refusal(Refusal.UNAVAILABLE, reason)
        .after(
            logged(all),
            all.stream()
                .flatMap(pending -> Stream.ofNullable(pending.confirmed))
                .map(IncomingEvent::position)
                .toList());
  }

  private static Refusal.Logged logged(List<Pending> all) {
    return all.stream()
        .map(pending -> pending.logged)
        .reduce((one, other) -> one == other ? one : Refusal.Logged.UNKNOWN)
        .orElseThrow();
  }
}
