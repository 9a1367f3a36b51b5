package io.leafcast.enrich.flink.internal;

import static java.util.Objects.requireNonNull;

import io.leafcast.enrich.internal.plan.Progress;
import io.leafcast.enrich.internal.routing.Assembler;
import io.leafcast.enrich.internal.routing.OperatorContext;
import io.leafcast.enrich.internal.routing.OperatorMessage;
import io.leafcast.enrich.internal.run.EnrichSession;
import io.leafcast.kafka.internal.clients.PackedRecord;
import java.util.Map;
import java.util.Objects;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.jspecify.annotations.Nullable;

/** Hosts assemblers. Its output is each event's value and its history, for a user's job. */
class AssemblerOperator extends SlotOperator<Tuple2<byte[], byte[]>> implements Assembler.Output {
  private static final long serialVersionUID = 1;
  final OperatorSetup setup;
  private transient @Nullable Map<Integer, Assembler> assemblers;

  AssemblerOperator(OperatorSetup setup) {
    this.setup = setup;
  }

  OperatorContext openContext() throws InterruptedException {
    return setup.attachedContext(getMetricGroup());
  }

  @Override
  public void open() throws InterruptedException {
    OperatorContext context = openContext();
    Map<Integer, Assembler> own =
        ownSlots(
            context.plan().partitions(), slot -> new Assembler(context, slot, store(slot), this));
    assemblers = own;
    every(EnrichSession.TICK.toMillis(), () -> own.values().forEach(Assembler::release));
  }

  @Override
  public void processElement(StreamRecord<Tuple2<Integer, byte[]>> element) {
    OperatorMessage message = OperatorMessage.read(element.getValue().f1);
    Assembler assembler = requireNonNull(requireNonNull(assemblers).get(message.to()));
    assembler.add(message);
    assembler.release();
  }

  @Override
  public void processWatermark(Watermark mark) throws Exception {
    for (Assembler assembler : requireNonNull(assemblers).values()) {
      for (boolean hasMore = true; hasMore; ) {
        hasMore = assembler.release();
      }
    }
    super.processWatermark(mark);
  }

  @Override
  public void event(int partition, byte[] payload, byte[] history) {
    PackedRecord event = PackedRecord.read(payload);
    output.collect(
        new StreamRecord<>(
            Tuple2.of(Objects.requireNonNullElse(event.value(), new byte[0]), history),
            event.timestamp()));
  }

  /** A user's job keeps its progress in its own checkpoints. */
  @Override
  public void progress(Progress progress) {}
}
