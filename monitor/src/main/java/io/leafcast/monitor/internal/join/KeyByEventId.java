package io.leafcast.monitor.internal.join;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.kafka.internal.clients.PackedRecord;
import io.leafcast.kafka.internal.records.LabelRecord;
import io.leafcast.kafka.internal.topics.HeaderNames;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.features.EventIds;
import io.leafcast.model.internal.math.Hashes;
import io.leafcast.monitor.internal.context.LabelAges;
import io.leafcast.monitor.internal.context.MonitorContext;
import io.leafcast.monitor.internal.context.MonitorCounts;
import io.leafcast.monitor.internal.state.Message;
import io.leafcast.monitor.internal.state.MessageFormat;
import io.leafcast.monitor.internal.state.PackedScores;
import io.leafcast.monitor.internal.windows.PartialWindows;
import io.leafcast.schemas.internal.avro.AvroScoreWriter;
import io.leafcast.schemas.internal.score.Flag;
import io.leafcast.schemas.internal.score.Score;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * Decodes batches of scores and labels of any encoding, and sends them to the partitions of the
 * join by event id, many in a message. Scores are counted into their windows here, while they are
 * decoded. The task of partition 0 also sends the watermarks to every partition of the join.
 *
 * <p>An id's partition is that of its {@linkplain EventIds#joined joined spelling}. A store may
 * also hold scores that an earlier Leafcast placed by their ids as written, so a label whose own
 * spelling has another partition is copied there too.
 */
public final class KeyByEventId extends ContextualProcessor<byte[], byte[], byte[], byte[]> {
  private static final Duration BETWEEN_WATERMARKS = Duration.ofMillis(200);

  private static final int MESSAGE_BYTES = 200 << 10;

  private record Destination(int partition, long slot, boolean hasLabel) {}

  private final MonitorContext monitorContext;
  private final LabelAges ages;
  private final AvroScoreWriter writer = AvroScoreWriter.forState();
  private Message.@Nullable Watermark sent;

  public KeyByEventId(MonitorContext monitorContext) {
    this.monitorContext = monitorContext;
    ages = new LabelAges(monitorContext.rules());
  }

  /** Returns the partition that the key of one of its messages names. */
  public static int partitionOf(byte[] key) {
    return ByteBuffer.wrap(key).getInt();
  }

  @Override
  public void init(ProcessorContext<byte[], byte[]> context) {
    super.init(context);
    if (context.taskId().partition() == 0) {
      context.schedule(BETWEEN_WATERMARKS, PunctuationType.WALL_CLOCK_TIME, now -> sendWatermark());
    }
  }

  @Override
  public void process(Record<byte[], byte[]> batch) {
    String topic = context().recordMetadata().orElseThrow().topic();
    try {
      if (topic.equals(monitorContext.job().deployment().topics().scores())) {
        routeScores(topic, PackedRecord.unpack(batch.value()));
      } else {
        routeLabels(topic, PackedRecord.unpack(batch.value()));
      }
    } catch (InterruptedException interrupted) {
      throw new InterruptException(interrupted);
    }
  }

  private void routeScores(String topic, List<PackedRecord> records) throws InterruptedException {
    var windows = new PartialWindows(monitorContext);
    var messages = new LinkedHashMap<Destination, PackedScores>();
    for (PackedRecord record : records) {
      Score score = monitorContext.decoder().score(topic, record.value(), record.headers());
      if (score == null) {
        monitorContext.counts().unreadableScores.increment();
        continue;
      }
      monitorContext.counts().scores.increment();
      windows.count(score);
      if ((score.flags & Flag.REPEAT.bit()) != 0) {
        windows.note(MonitorCounts.RETRY, 1);
        continue;
      }
      byte[] id = score.eventId.getBytes(UTF_8);
      byte[] row = writer.write(score);
      if (row.length > monitorContext.output().largestExample()) {
        score.features = null;
        row = writer.write(score);
      }
      var to =
          new Destination(
              partition(
                  score.eventTime < monitorContext.respelledFrom()
                      ? score.eventId
                      : EventIds.joined(score.eventId),
                  monitorContext),
              ages.slot(score.eventTime),
              score.label != Score.NO_LABEL);
      if (HeaderNames.last(record.headers(), HeaderNames.UNKNOWN_LABEL) != null) {
        var unknown = new Message.Labelled(score.eventId, score.eventTime, Label.UNKNOWN, 1);
        send(to.partition(), new Message.Labels(List.of(unknown)));
      }
      PackedScores rows = messages.computeIfAbsent(to, first -> new PackedScores(first.hasLabel()));
      rows.add(
          score.eventTime, PackedScores.groupOf(record.key() == null ? id : record.key()), row);
      if (rows.bytes() >= MESSAGE_BYTES) {
        send(to.partition(), rows.message());
        messages.remove(to);
      }
    }
    // The sums pass through the join, so that they reach the windows before any watermark does.
    int own = context().taskId().partition() % monitorContext.rules().partitions();
    windows.messages().forEach(part -> send(own, part));
    messages.forEach((to, rows) -> send(to.partition(), rows.message()));
  }

  private void routeLabels(String topic, List<PackedRecord> records) throws InterruptedException {
    var messages = new TreeMap<Integer, List<Message.Labelled>>();
    long bytes = 0;
    for (PackedRecord record : records) {
      LabelRecord read = LabelRecord.read(monitorContext.decoder(), topic, record);
      var label =
          new Message.Labelled(
              read.id(),
              read.time(),
              EventIds.isUsable(read.id()) ? read.label() : "",
              read.weight());
      int joined = partition(EventIds.joined(label.id()), monitorContext);
      messages.computeIfAbsent(joined, first -> new ArrayList<>()).add(label);
      int written = partition(label.id(), monitorContext);
      if (written != joined && !label.label().isEmpty()) {
        messages.computeIfAbsent(written, first -> new ArrayList<>()).add(label);
      }
      bytes += 3L * label.id().length() + 3L * label.label().length() + 3 * Long.BYTES;
      if (bytes >= MESSAGE_BYTES) {
        sendLabels(messages);
        bytes = 0;
      }
    }
    sendLabels(messages);
    monitorContext.counts().labels.add(records.size());
  }

  private void sendLabels(Map<Integer, List<Message.Labelled>> messages) {
    messages.forEach((partition, labels) -> send(partition, new Message.Labels(labels)));
    messages.clear();
  }

  private void sendWatermark() {
    Message.Watermark watermark = monitorContext.watermark().get();
    if (watermark != null && !watermark.equals(sent)) {
      for (int partition = 0; partition < monitorContext.rules().partitions(); partition++) {
        send(
            partition,
            new Message.Watermark(partition, watermark.scoresUpTo(), watermark.labelsUpTo()));
      }
      sent = watermark;
    }
  }

  /** Stored scores and labels lie where this put them, so it must never change. */
  static int partition(String id, MonitorContext monitorContext) {
    return (int) Long.remainderUnsigned(Hashes.of(id), monitorContext.rules().partitions());
  }

  private void send(int partition, Message message) {
    byte[] key = ByteBuffer.allocate(Integer.BYTES).putInt(partition).array();
    context()
        .forward(new Record<>(key, MessageFormat.write(message), context().currentSystemTimeMs()));
  }
}
