package io.leafcast.kafka.internal.records;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.LeafcastException;
import io.leafcast.WrongCallException;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.clients.KafkaFailures;
import io.leafcast.kafka.internal.topics.HeaderNames;
import io.leafcast.registry.internal.RegistrySettings;
import io.leafcast.registry.internal.SchemaRegistry;
import io.leafcast.schemas.internal.avro.AvroEventWriter;
import io.leafcast.schemas.internal.event.EventField;
import io.leafcast.schemas.internal.event.EventValues;
import io.leafcast.schemas.internal.event.EventWriter;
import io.leafcast.schemas.internal.json.JsonEventWriter;
import io.leafcast.schemas.internal.wire.SchemaId;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.jspecify.annotations.Nullable;

/** Sends rows to the events topic, in order, at most at a given rate. */
public final class EventSender implements AutoCloseable {
  private final String topic;
  private final Supplier<EventWriter> writers;
  private final EventWriter writer;
  private final KafkaProducer<byte[], byte[]> producer;
  private final AtomicReference<@Nullable LeafcastException> failure = new AtomicReference<>();
  private final AtomicLong delivered = new AtomicLong();
  private final double nanosPerEvent;
  private List<Header> headers = List.of();
  private long started;
  private long sent;

  /** The rate is in events a second, and infinite for as fast as the broker takes them. */
  public EventSender(Cluster cluster, WireFormat wireFormat, List<EventField> fields, double rate)
      throws InterruptedException {
    if (!(rate > 0)) {
      throw new WrongCallException("--rate must be above 0; leave it out to send at full speed");
    }
    topic = wireFormat.topic();
    writers = writers(cluster, wireFormat, fields);
    writer = writers.get();
    nanosPerEvent = TimeUnit.SECONDS.toNanos(1) / rate;
    producer =
        cluster.producer(
            Map.of(
                ProducerConfig.BATCH_SIZE_CONFIG, "65536",
                ProducerConfig.MAX_BLOCK_MS_CONFIG, "30000",
                ProducerConfig.REQUEST_TIMEOUT_MS_CONFIG, "15000",
                ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG, "30000"));
  }

  /** Marks the events that follow as only feeding the history. */
  public void onlyWarmUp() {
    headers = List.of(new RecordHeader(HeaderNames.WARM_UP, new byte[0]));
  }

  /** Returns an encoder of values for another thread. */
  public EventWriter newWriter() {
    return writers.get();
  }

  /** {@code where} names the row in the message of a failure. */
  public void send(
      @Nullable Integer partition, @Nullable String key, EventValues values, String where)
      throws InterruptedException {
    send(partition, key, writer.write(values), null, where);
  }

  /**
   * Sends a value that a {@link #newWriter} has encoded, with any value of {@link
   * HeaderNames#BLANK}.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // The callback receives each outcome.
  public void send(
      @Nullable Integer partition,
      @Nullable String key,
      byte[] value,
      @Nullable String blanks,
      String where)
      throws InterruptedException {
    if (Thread.interrupted()) {
      throw new InterruptedException();
    }
    if (nanosPerEvent > 0) {
      started = sent == 0 ? System.nanoTime() : started;
      long due = (long) (sent++ * nanosPerEvent);
      TimeUnit.NANOSECONDS.sleep(due - (System.nanoTime() - started));
    }
    throwAnyFailure();
    var record =
        new ProducerRecord<>(
            topic, partition, key == null ? null : key.getBytes(UTF_8), value, headers);
    if (blanks != null) {
      record.headers().add(HeaderNames.BLANK, blanks.getBytes(UTF_8));
    }

    producer.send(
        record,
        (written, refusal) -> {
          if (refusal == null) {
            delivered.incrementAndGet();
          } else {
            String what =
                refusal instanceof RetriableException
                    ? "the broker did not confirm %s in %s (%s), and that row and the next few may have arrived all the same, so look with leafcast tail before you send the rest"
                        .formatted(where, topic, KafkaFailures.describe(refusal))
                    : where + " did not reach " + topic + ": " + KafkaFailures.describe(refusal);
            failure.compareAndSet(null, new LeafcastException(what, refusal));
          }
        });
  }

  /** Call this after a pause, so that sending resumes at the given rate instead of catching up. */
  public void restartPace() {
    sent = 0;
  }

  /** Waits until the broker has every event, and returns their count. */
  public long flush() {
    producer.flush();
    throwAnyFailure();
    return delivered.get();
  }

  @Override
  public void close() {
    producer.close(Duration.ofSeconds(5));
  }

  private void throwAnyFailure() {
    LeafcastException first = failure.get();
    if (first != null) {
      throw new LeafcastException(
          first.getMessage() + "; " + delivered.get() + " events were confirmed", first);
    }
  }

  private static Supplier<EventWriter> writers(
      Cluster cluster, WireFormat wireFormat, List<EventField> fields) throws InterruptedException {
    if (wireFormat.format() == WireFormat.Format.JSON) {
      return () -> new JsonEventWriter(fields);
    }
    RegistrySettings settings = wireFormat.registrySettings(cluster.settings());
    if (settings == null) {
      throw new WrongCallException(
          "--format avro needs --schema-registry, where a scorer can find the events' schema");
    }
    try (var registry = SchemaRegistry.failingFast(settings)) {
      SchemaId.Serial id = registry.register(wireFormat.topic(), AvroEventWriter.schema(fields));
      return () -> new AvroEventWriter(fields, id.prefix());
    }
  }
}
