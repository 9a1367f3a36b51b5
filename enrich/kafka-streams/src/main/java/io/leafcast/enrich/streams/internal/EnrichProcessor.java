package io.leafcast.enrich.streams.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.leafcast.enrich.internal.plan.Progress;
import io.leafcast.enrich.internal.routing.Assembler;
import io.leafcast.enrich.internal.routing.OperatorMessage;
import io.leafcast.enrich.internal.run.EnrichSession;
import io.leafcast.enrich.internal.state.StateStore;
import io.leafcast.enrich.internal.status.StatusTopic;
import io.leafcast.kafka.internal.clients.PackedRecord;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** One of the enricher's operators as a processor, with its store, its ticks and its output. */
abstract class EnrichProcessor
    extends ContextualProcessor<byte[], byte[], byte[], EnrichProcessor.Output>
    implements StateStore, Assembler.Output {
  /** Where an output goes. */
  enum Target {
    SHARD,
    ASSEMBLER,
    ENRICHED,
    STATUS
  }

  record Output(Target target, int partition, byte @Nullable [] value) {}

  private final String storeName;
  private final EnrichTopology.Sessions sessions;
  private @Nullable KeyValueStore<byte[], byte[]> store;
  private @Nullable EnrichSession session;

  EnrichProcessor(String storeName, EnrichTopology.Sessions sessions) {
    this.storeName = storeName;
    this.sessions = sessions;
  }

  /** Opens the operator for the task's partition, and returns its tick. */
  abstract Runnable open(EnrichSession opened, int partition);

  @Override
  public final void init(ProcessorContext<byte[], Output> context) {
    super.init(context);
    store = context.getStateStore(storeName);
    session = sessions.acquire(context);
    Runnable tick = open(session, context.taskId().partition());
    context.schedule(EnrichSession.TICK, PunctuationType.WALL_CLOCK_TIME, now -> tick.run());
  }

  @Override
  public final void close() {
    if (session != null) {
      session = null;
      sessions.release();
    }
  }

  @Override
  public final byte @Nullable [] get(String key) {
    return requireNonNull(store).get(key.getBytes(UTF_8));
  }

  @Override
  public final void put(String key, byte[] value) {
    requireNonNull(store).put(key.getBytes(UTF_8), value);
  }

  @Override
  public final void delete(String key) {
    requireNonNull(store).put(key.getBytes(UTF_8), null);
  }

  @Override
  public final List<String> keys(String prefix, int most) {
    var keys = new ArrayList<String>();
    try (var found = requireNonNull(store).prefixScan(prefix, new StringSerializer())) {
      while (keys.size() < most && found.hasNext()) {
        keys.add(new String(found.next().key, UTF_8));
      }
    }
    return keys;
  }

  @Override
  public final void event(int partition, byte[] payload, byte[] history) {
    PackedRecord event = PackedRecord.read(payload);
    context()
        .forward(
            new Record<>(
                event.key(),
                new Output(Target.ENRICHED, partition, event.value()),
                event.timestamp(),
                event.headersWith(history)));
  }

  @Override
  public final void progress(Progress progress) {
    forward(
        StatusTopic.key(progress),
        new Output(Target.STATUS, StatusTopic.PROGRESS, StatusTopic.value(progress)));
  }

  final void send(OperatorMessage message) {
    forward(
        new byte[0],
        new Output(
            message.kind().isForAShard() ? Target.SHARD : Target.ASSEMBLER,
            message.to() % requireNonNull(session).plan().shards(),
            message.toBytes()));
  }

  private void forward(byte[] key, Output output) {
    context().forward(new Record<>(key, output, context().currentSystemTimeMs()));
  }
}
