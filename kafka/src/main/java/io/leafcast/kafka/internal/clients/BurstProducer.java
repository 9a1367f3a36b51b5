package io.leafcast.kafka.internal.clients;

import java.util.Map;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/**
 * A producer that sends a small burst of records as soon as it ends, and lets large ones linger.
 * With no lingering at all, a backlog would go out in requests of a few records each, which can
 * cost the broker more than the records cost their writer.
 */
public class BurstProducer extends KafkaProducer<byte[], byte[]> {
  /** The setting that names the topic whose records each end a burst. */
  public static final String LAST_TOPIC = "leafcast.burst.last.topic";

  private static final int SMALL_BURST = 1000;

  private final @Nullable Object lastTopic;

  /** A flush waits for the brokers, so it has a thread. One more may wait for its turn. */
  private final Executor flushes =
      new ThreadPoolExecutor(
          0,
          1,
          1,
          TimeUnit.MINUTES,
          new ArrayBlockingQueue<>(1),
          work -> Threads.daemon("flush", work),
          new ThreadPoolExecutor.DiscardPolicy());

  private int burst;

  public BurstProducer(Map<String, Object> settings) {
    super(settings, new ByteArraySerializer(), new ByteArraySerializer());
    lastTopic = settings.get(LAST_TOPIC);
  }

  @Override
  public Future<RecordMetadata> send(
      ProducerRecord<byte[], byte[]> record, @Nullable Callback callback) {
    Future<RecordMetadata> sent = super.send(record, callback);
    burst++;
    if (record.topic().equals(lastTopic)) {
      if (burst <= SMALL_BURST) {
        flushes.execute(this::flush);
      }
      burst = 0;
    }
    return sent;
  }
}
