package io.leafcast.monitor.internal.windows;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.kafka.internal.offsets.MonitorStatus;
import io.leafcast.monitor.internal.context.LabelAges;
import io.leafcast.monitor.internal.context.MonitorContext;
import io.leafcast.monitor.internal.context.MonitorCounts;
import io.leafcast.monitor.internal.state.Message;
import io.leafcast.monitor.internal.state.MessageFormat;
import io.leafcast.monitor.internal.state.TimeQueue;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * Merges the partial sums of each window, and writes its Metrics record for a moment once every
 * partition of the join has passed the window's end at that moment. Counts and final quality that
 * are due together share a record.
 */
public final class WindowMerger extends ContextualProcessor<byte[], byte[], byte[], byte[]> {
  /** The name of its state store. It is persisted, so it must never change. */
  public static final String STORE = "windows";

  private final MonitorContext monitorContext;
  private final LabelWarnings warnings;
  private final Map<String, Long> totals;
  private final long[][] closed;
  private final List<TimeQueue> open = new ArrayList<>();

  public WindowMerger(MonitorContext monitorContext) {
    this.monitorContext = monitorContext;
    warnings = new LabelWarnings(monitorContext.rules());
    totals = monitorContext.counts().totals;
    closed = new long[monitorContext.rules().partitions()][LabelAges.COUNT];
  }

  @Override
  public void init(ProcessorContext<byte[], byte[]> context) {
    super.init(context);
    open.clear();
    for (int moment = 0; moment < LabelAges.COUNT; moment++) {
      open.add(new TimeQueue(store(), moment == LabelAges.FINAL ? 'w' : (char) ('a' + moment)));
    }
    for (int partition = 0; partition < closed.length; partition++) {
      byte[] stored = store().get(key("D" + partition));
      closed[partition] =
          Arrays.copyOf(
              stored == null ? new long[0] : ((Message.Closed) MessageFormat.read(stored)).upTo(),
              LabelAges.COUNT);
    }
    for (List<String> kinds : List.of(MonitorCounts.STRAY_KINDS, MonitorCounts.UNUSUAL_KINDS)) {
      kinds.forEach(kind -> totals.put(kind, total(kind)));
    }
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    Message message = MessageFormat.read(record.value());
    if (message instanceof Message.Part part) {
      String id = part.windowStart() + " " + part.version();
      TimeQueue queue = open.get(part.moment());
      byte[] earlier = queue.get(part.windowEnd(), id);
      if (earlier != null) {
        part.summary().merge(((Message.Part) MessageFormat.read(earlier)).summary());
      }
      queue.put(part.windowEnd(), id, MessageFormat.write(part));
    } else if (message instanceof Message.Strays strays) {
      long total = total(strays.kind()) + strays.count();
      store().put(key("S" + strays.kind()), ByteBuffer.allocate(Long.BYTES).putLong(total).array());
      totals.put(strays.kind(), total);
      warnings.noted(strays.kind(), strays.count());
    } else if (message instanceof Message.Closed progress) {
      store().put(key("D" + progress.partition()), record.value());
      closed[progress.partition()] = Arrays.copyOf(progress.upTo(), LabelAges.COUNT);
      writeDue();
    }
  }

  @Override
  public void close() {
    totals.clear();
  }

  private void writeDue() {
    // The key is the window's end and the rest of its queue key, so that records come in time
    // order.
    var due = new TreeMap<byte[], Message.Part>(Arrays::compareUnsigned);
    for (int moment = 0; moment < LabelAges.COUNT; moment++) {
      for (TimeQueue.Item item : open.get(moment).takeBefore(upTo(moment) + 1, Integer.MAX_VALUE)) {
        byte[] key = Arrays.copyOfRange(item.key(), 1, item.key().length + 2);
        key[key.length - 1] = (byte) (moment < LabelAges.FIRST_EARLY ? 0 : moment);
        var part = (Message.Part) MessageFormat.read(item.value());
        Message.Part counts = due.putIfAbsent(key, part);
        if (counts != null) {
          counts.summary().merge(part.summary());
        }
      }
    }
    due.values().forEach(this::write);
  }

  private long upTo(int moment) {
    return Stream.of(closed).mapToLong(times -> times[moment]).min().orElseThrow();
  }

  private void write(Message.Part window) {
    ObjectNode metrics =
        MetricsRecord.of(monitorContext, window, monitorContext.model(window.version()));
    monitorContext
        .counts()
        .totals(MonitorCounts.STRAY_KINDS)
        .forEach(metrics.putObject("strayLabels")::put);
    monitorContext
        .counts()
        .totals(MonitorCounts.UNUSUAL_KINDS)
        .forEach(metrics.putObject("unusualScores")::put);
    warnings.measured(window);
    var status =
        new MonitorStatus(
            monitorContext.job().applicationId(),
            monitorContext.rules().labelWait().toMillis(),
            upTo(LabelAges.FINAL),
            monitorContext.respelledFrom(),
            monitorContext.rules().settings().statement());
    context()
        .forward(
            new Record<>(
                key(monitorContext.name()),
                monitorContext.output().metrics().apply(metrics),
                context().currentSystemTimeMs(),
                status.headers()));
  }

  private long total(String kind) {
    byte[] stored = store().get(key("S" + kind));
    return stored == null ? 0 : ByteBuffer.wrap(stored).getLong();
  }

  private KeyValueStore<byte[], byte[]> store() {
    return context().getStateStore(STORE);
  }

  private static byte[] key(String text) {
    return text.getBytes(UTF_8);
  }
}
