package io.leafcast.monitor.internal.windows;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.monitor.internal.context.MonitorContext;
import io.leafcast.monitor.internal.context.MonitorCounts;
import io.leafcast.monitor.internal.state.Message;
import io.leafcast.monitor.internal.state.TimeQueue;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * Merges the partial sums of each window, and writes its Metrics record once every partition of the
 * join has passed the window's end.
 */
public final class WindowMerger extends ContextualProcessor<byte[], byte[], byte[], byte[]> {
  /** The name of its state store. It is persisted, so it must never change. */
  public static final String STORE = "windows";

  private final MonitorContext monitorContext;

  public WindowMerger(MonitorContext monitorContext) {
    this.monitorContext = monitorContext;
  }

  @Override
  public void init(ProcessorContext<byte[], byte[]> context) {
    super.init(context);
    monitorContext.counts().strays.putAll(strays());
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    var open = new TimeQueue(store(), 'w');
    Message message = Message.read(record.value());
    if (message instanceof Message.Part part) {
      String id = part.windowStart() + " " + part.version();
      byte[] earlier = open.get(part.windowEnd(), id);
      if (earlier != null) {
        part.summary().merge(((Message.Part) Message.read(earlier)).summary());
      }
      open.put(part.windowEnd(), id, Message.write(part));
    } else if (message instanceof Message.Strays strays) {
      long total = number("S" + strays.kind()) + strays.count();
      put("S" + strays.kind(), total);
      monitorContext.counts().strays.put(strays.kind(), total);
    } else if (message instanceof Message.Closed closed) {
      put("C" + closed.partition(), closed.upTo());
      long upTo =
          IntStream.range(0, monitorContext.rules().partitions())
              .mapToLong(partition -> number("C" + partition))
              .min()
              .orElseThrow();
      open.takeBefore(upTo + 1, Integer.MAX_VALUE)
          .forEach(window -> write((Message.Part) Message.read(window.value())));
    }
  }

  @Override
  public void close() {
    monitorContext.counts().strays.clear();
  }

  private void write(Message.Part window) {
    ObjectNode metrics =
        MetricsRecord.of(
            monitorContext.name(), window, monitorContext.model(window.version()), strays());
    context()
        .forward(
            new Record<>(
                monitorContext.name().getBytes(UTF_8),
                monitorContext.output().metrics().apply(metrics),
                context().currentSystemTimeMs()));
  }

  private Map<String, Long> strays() {
    var totals = new LinkedHashMap<String, Long>();
    MonitorCounts.STRAY_KINDS.forEach(kind -> totals.put(kind, number("S" + kind)));
    return totals;
  }

  private long number(String key) {
    byte[] stored = store().get(key.getBytes(UTF_8));
    return stored == null ? 0 : ByteBuffer.wrap(stored).getLong();
  }

  private void put(String key, long number) {
    store().put(key.getBytes(UTF_8), ByteBuffer.allocate(Long.BYTES).putLong(number).array());
  }

  private KeyValueStore<byte[], byte[]> store() {
    return context().getStateStore(STORE);
  }
}
