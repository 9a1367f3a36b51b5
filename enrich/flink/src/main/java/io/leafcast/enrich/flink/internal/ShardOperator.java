package io.leafcast.enrich.flink.internal;

import static java.util.Objects.requireNonNull;

import io.leafcast.enrich.internal.routing.OperatorContext;
import io.leafcast.enrich.internal.routing.OperatorMessage;
import io.leafcast.enrich.internal.routing.Shard;
import io.leafcast.enrich.internal.run.EnrichSession;
import java.util.Map;
import java.util.Optional;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.jspecify.annotations.Nullable;

/** Hosts shards. */
final class ShardOperator extends SlotOperator<Tuple2<Integer, byte[]>> {
  private static final long serialVersionUID = 1;
  private final OperatorSetup setup;
  private transient @Nullable Map<Integer, Shard> shards;

  ShardOperator(OperatorSetup setup) {
    this.setup = setup;
  }

  @Override
  public void open() {
    EnrichSession session =
        setup.attached() == null ? owned(setup.open(getMetricGroup(), false)) : null;
    OperatorContext context =
        session == null ? setup.attachedContext(getMetricGroup()) : session.context();
    Map<Integer, Shard> own =
        ownSlots(
            context.plan().shards(),
            slot ->
                new Shard(context, slot, store(slot), message -> output.collect(element(message))));
    shards = own;
    every(
        EnrichSession.TICK.toMillis(),
        () -> {
          Optional.ofNullable(session).ifPresent(EnrichSession::requireCurrent);
          own.values().forEach(Shard::tick);
        });
  }

  @Override
  public void processElement(StreamRecord<Tuple2<Integer, byte[]>> element) {
    OperatorMessage message = OperatorMessage.read(element.getValue().f1);
    requireNonNull(requireNonNull(shards).get(message.to())).accept(message);
  }

  /** In a user's job, no event may fall behind Flink's watermark here. */
  @Override
  public void processWatermark(Watermark mark) throws Exception {
    for (Shard shard : requireNonNull(shards).values()) {
      for (boolean hasMore = true; hasMore; ) {
        hasMore = shard.tick();
      }
    }
    super.processWatermark(mark);
  }
}
