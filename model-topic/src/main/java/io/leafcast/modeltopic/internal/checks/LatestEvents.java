package io.leafcast.modeltopic.internal.checks;

import io.leafcast.ProgressListener;
import io.leafcast.kafka.internal.offsets.TopicReader;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.kafka.internal.topics.HeaderNames;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import io.leafcast.schemas.internal.envelope.EventRoot;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.Event;
import io.leafcast.schemas.internal.wire.EventDecoder;
import io.leafcast.schemas.internal.wire.WriterSchema;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.ServiceLoader;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;

/** Reads the end of the events topic as the scorer would. */
public final class LatestEvents {
  private static final int OF_A_PARTITION = 500;
  private static final int MOST = 2000;
  private static final long MOST_BYTES = 32 << 20;
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  private LatestEvents() {}

  /**
   * Returns the rows of the events that can be decoded here, and says so where that is none.
   *
   * @param stored the pipeline's settings; the last score tells what they leave open
   */
  public static List<Event> read(
      Deployment deployment, SettingValues stored, ProgressListener listener) {
    String topic = deployment.topics().events();
    try (WriterSchema.Source registry = registry(deployment)) {
      Collection<ConsumerRecord<byte[], byte[]>> records = records(deployment);
      EventRoot root =
          records.isEmpty()
              ? null
              : stored
                  .over(SettingValues.statedIn(deployment.cluster(), deployment.topics().scores()))
                  .layout()
                  .root();
      var decoder = new EventDecoder(registry);
      var events = new ArrayList<Event>();
      String refusal = "";
      for (ConsumerRecord<byte[], byte[]> record : records) {
        try {
          Event whole =
              decoder.decode(topic, record.value(), HeaderNames.schemaId(record.headers()));
          events.add(root == null ? whole : root.rowOf(whole));
        } catch (BadEventException undecodable) {
          refusal = String.valueOf(undecodable.getMessage());
        }
      }
      if (events.isEmpty() && !records.isEmpty()) {
        listener.warning("the model was not tried on the latest events: " + refusal);
      }
      return events;
    } catch (AuthorizationException hidden) {
      listener.warning(
          "the model was not tried on the latest events, since this user may not read " + topic);
      return List.of();
    } catch (InterruptedException interrupted) {
      throw new InterruptException(interrupted);
    }
  }

  private static Collection<ConsumerRecord<byte[], byte[]>> records(Deployment deployment)
      throws InterruptedException {
    var newest =
        new PriorityQueue<ConsumerRecord<byte[], byte[]>>(
            Comparator.comparingLong(ConsumerRecord::timestamp));
    // A producer's open transaction keeps a reader from the end.
    Instant deadline = Instant.now().plus(PATIENCE);
    long bytes = 0;
    try (var reader =
        TopicReader.ofLast(
            deployment.cluster(), deployment.topics().events(), OF_A_PARTITION, Instant.now())) {
      while (!reader.isAtEnd() && Instant.now().isBefore(deadline)) {
        for (ConsumerRecord<byte[], byte[]> record : reader.poll()) {
          if (HeaderNames.last(record.headers(), HeaderNames.WARM_UP) == null) {
            newest.add(record);
            bytes += record.serializedValueSize();
          }
          while (newest.size() > MOST || bytes > MOST_BYTES) {
            bytes -= newest.remove().serializedValueSize();
          }
        }
      }
    }
    return newest;
  }

  private static WriterSchema.@Nullable Source registry(Deployment deployment) {
    return ServiceLoader.load(WriterSchema.Registries.class)
        .findFirst()
        .map(client -> client.open(deployment.registry(), deployment.cluster().settings()))
        .orElse(null);
  }
}
