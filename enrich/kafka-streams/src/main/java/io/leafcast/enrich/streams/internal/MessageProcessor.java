package io.leafcast.enrich.streams.internal;

import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.routing.Assembler;
import io.leafcast.enrich.internal.routing.OperatorMessage;
import io.leafcast.enrich.internal.routing.PlanChangedException;
import io.leafcast.enrich.internal.routing.Shard;
import io.leafcast.enrich.internal.run.EnrichSession;
import java.util.HashMap;
import java.util.function.Consumer;
import org.apache.kafka.streams.processor.api.Record;

/** Hosts a shard, or the assemblers of some partitions. Both take other operators' messages. */
final class MessageProcessor extends EnrichProcessor {
  private final boolean isShard;
  private Consumer<OperatorMessage> receiver = message -> {};

  MessageProcessor(String store, EnrichTopology.Sessions sessions, boolean isShard) {
    super(store, sessions);
    this.isShard = isShard;
  }

  @Override
  Runnable open(EnrichSession session, int partition) {
    if (partition >= session.plan().shards()) {
      return () -> {};
    }
    if (isShard) {
      var shard = new Shard(session.context(), partition, this, this::send);
      receiver = shard::accept;
      return shard::tick;
    }
    var assemblers = new HashMap<Integer, Assembler>();
    HistoryPlan plan = session.plan();
    for (int own = partition; own < plan.partitions(); own += plan.shards()) {
      assemblers.put(own, new Assembler(session.context(), own, this, this));
    }
    receiver =
        message -> {
          Assembler assembler = assemblers.get(message.to());
          if (assembler == null) {
            throw new PlanChangedException(null);
          }
          assembler.add(message);
          assembler.release();
        };
    return () -> assemblers.values().forEach(Assembler::release);
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    receiver.accept(OperatorMessage.read(record.value()));
  }
}
