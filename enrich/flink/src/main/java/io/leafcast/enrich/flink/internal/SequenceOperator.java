package io.leafcast.enrich.flink.internal;

import static java.util.Objects.requireNonNull;

import io.leafcast.WrongCallException;
import io.leafcast.enrich.internal.routing.OperatorContext;
import io.leafcast.enrich.internal.routing.Router;
import io.leafcast.enrich.internal.routing.SourceRecord;
import io.leafcast.enrich.internal.run.SourceRecords;
import io.leafcast.enrich.internal.state.LabelUpdate;
import io.leafcast.kafka.internal.clients.PackedRecord;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.typeutils.base.LongSerializer;
import org.apache.flink.api.common.typeutils.base.array.BytePrimitiveArraySerializer;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.runtime.state.VoidNamespace;
import org.apache.flink.runtime.state.VoidNamespaceSerializer;
import org.apache.flink.streaming.api.operators.InternalTimer;
import org.apache.flink.streaming.api.operators.InternalTimerService;
import org.apache.flink.streaming.api.operators.Triggerable;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.jspecify.annotations.Nullable;

/**
 * Hosts the routers of a user's job. A stream has no offsets, so its elements wait for Flink's
 * watermark, and are then numbered in the order of their timestamps and, within one, of their
 * bytes.
 */
final class SequenceOperator extends SlotOperator<Tuple2<Integer, byte[]>>
    implements Triggerable<Integer, VoidNamespace> {
  private static final long serialVersionUID = 1;
  private final OperatorSetup setup;
  private transient @Nullable InternalTimerService<VoidNamespace> timers;
  private transient @Nullable SourceRecords records;
  private transient @Nullable Map<Integer, Source> sources;

  private record Source(int number, Router router, List<SourceRecord> due) {}

  SequenceOperator(OperatorSetup setup) {
    this.setup = setup;
  }

  @Override
  public void open() {
    OperatorContext context = setup.attachedContext(getMetricGroup());
    timers = getInternalTimerService("sequence", VoidNamespaceSerializer.INSTANCE, this);
    records = new SourceRecords(setup.job(), context::plan, Integer.MAX_VALUE);
    sources =
        ownSlots(
                context.plan().partitions() + 1,
                slot ->
                    new Source(
                        slot,
                        new Router(
                            context,
                            slot,
                            store(slot),
                            message -> RouterOperator.send(output, message)),
                        new ArrayList<>()))
            .values()
            .stream()
            .collect(Collectors.toMap(source -> keyOf(source.number()), source -> source));
    owned(records);
  }

  @Override
  public void processElement(StreamRecord<Tuple2<Integer, byte[]>> element) throws Exception {
    if (!element.hasTimestamp() || element.getTimestamp() < 0) {
      throw new WrongCallException(
          "history orders a stream by its timestamps, and an element has none; give the stream a"
              + " WatermarkStrategy");
    }
    waiting(element.getTimestamp()).add(element.getValue().f1);
    requireNonNull(timers).registerEventTimeTimer(VoidNamespace.INSTANCE, element.getTimestamp());
  }

  @Override
  public void onEventTime(InternalTimer<Integer, VoidNamespace> timer) throws Exception {
    Source source = requireNonNull(requireNonNull(sources).get(timer.getKey()));
    ListState<byte[]> waiting = waiting(timer.getTimestamp());
    var values = new ArrayList<byte[]>();
    waiting.get().forEach(values::add);
    waiting.clear();
    values.sort(Arrays::compare);
    for (byte[] value : values) {
      if (source.number() == requireNonNull(setup.attached()).partitions()) {
        var record = new PackedRecord(timer.getTimestamp(), null, value, List.of());
        LabelUpdate example = requireNonNull(records).example(record);
        source
            .router()
            .accept(example.keys().isEmpty() ? requireNonNull(records).label(record) : example);
        continue;
      }
      source
          .due()
          .addAll(
              requireNonNull(records)
                  .of(
                      source.number(),
                      new PackedRecord(timer.getTimestamp(), null, value, List.of())
                          .batch(source.router().end() + source.due().size())));
    }
    if (source.due().size() >= 2000) {
      route(source);
    }
  }

  @Override
  public void onProcessingTime(InternalTimer<Integer, VoidNamespace> timer) {}

  @Override
  public void processWatermark(Watermark mark) throws Exception {
    getTimeServiceManager().orElseThrow().advanceWatermark(mark);
    for (Source source : requireNonNull(sources).values()) {
      route(source);
      source
          .router()
          .advance(source.router().end(), Math.min(mark.getTimestamp(), Long.MAX_VALUE - 2) + 1);
      source.router().tick();
    }
    output.emitWatermark(mark);
  }

  private static void route(Source source) {
    source.router().accept(source.due());
    source.due().clear();
  }

  private ListState<byte[]> waiting(long timestamp) throws Exception {
    return getPartitionedState(
        timestamp,
        LongSerializer.INSTANCE,
        new ListStateDescriptor<>("waiting", BytePrimitiveArraySerializer.INSTANCE));
  }
}
