package io.leafcast.enrich.streams.internal;

import io.leafcast.LeafcastException;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.routing.Assembler;
import io.leafcast.enrich.internal.routing.Router;
import io.leafcast.enrich.internal.run.EnrichSession;
import io.leafcast.kafka.internal.clients.PackedRecord;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;

/**
 * Hosts the router of a partition. Where nothing is shuffled, it also hosts that partition's
 * assembler.
 */
final class RouterProcessor extends EnrichProcessor {

  private final Map<TopicPartition, Long> positions;
  private Consumer<Record<byte[], byte[]>> route = record -> {};

  RouterProcessor(
      String store, EnrichTopology.Sessions sessions, Map<TopicPartition, Long> positions) {
    super(store, sessions);

    this.positions = positions;
  }

  @Override
  Runnable open(EnrichSession session, int partition) {
    HistoryPlan plan = session.plan();
    if (partition >= plan.partitions()) {
      return () -> {};
    }
    var assembler = new Assembler(session.context(), partition, this, this);
    Router router =
        session.router(partition, this, plan.wasShuffled() ? this::send : assembler::add);
    var isHandedOver = new AtomicBoolean(!plan.wasShuffled());
    Consumer<Runnable> working =
        work -> {
          if (!isHandedOver.getAndSet(true)) {
            assembler.handOver(this::send);
          }
          work.run();
          if (!plan.wasShuffled()) {
            assembler.release();
          }
        };
    TopicPartition own = session.job().partition(partition);
    positions.put(own, router.position());
    route =
        record ->
            working.accept(
                () ->
                    session.route(
                        partition,
                        router,
                        plan.isAttached() ? packed(record, own, router) : record.value()));
    return () -> working.accept(() -> session.tick(partition, router));
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    route.accept(record);
  }

  /** In a user's topology the records come one by one. */
  private byte[] packed(Record<byte[], byte[]> record, TopicPartition own, Router router) {
    RecordMetadata source = context().recordMetadata().orElse(null);
    if (source == null || !own.topic().equals(source.topic()) || source.offset() < router.end()) {
      throw new LeafcastException(
          "history takes each record of %s at most once and in order, so its stream may be filtered and mapped but not repartitioned, merged or flat-mapped; after a reset of offsets, clean the application's state too"
              .formatted(own.topic()));
    }
    return PackedRecord.of(record.timestamp(), record.key(), record.value(), record.headers())
        .batch(source.offset());
  }
}
