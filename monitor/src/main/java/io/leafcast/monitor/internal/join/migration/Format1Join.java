package io.leafcast.monitor.internal.join.migration;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.monitor.internal.context.LabelAges;
import io.leafcast.monitor.internal.context.MonitorContext;
import io.leafcast.monitor.internal.join.LabelJoin;
import io.leafcast.monitor.internal.state.Message;
import io.leafcast.monitor.internal.state.MessageFormat;
import io.leafcast.monitor.internal.state.PackedScores;
import io.leafcast.monitor.internal.state.TimeQueue;
import io.leafcast.monitor.internal.windows.PartialWindows;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroScoreWriter;
import io.leafcast.schemas.internal.json.JsonScoreReader;
import io.leafcast.schemas.internal.score.Score;
import java.util.List;
import java.util.function.ToIntFunction;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * Runs the join, and converts what a monitor of state format 1 left in its store and its input
 * topic before the join sees it. That monitor kept each score as JSON, sent and queued each label
 * and each finished id by itself, and counted a score only when its wait had ended.
 */
public final class Format1Join extends LabelJoin {
  /** A whole store may not fit in one transaction. */
  private static final int MOST_AT_ONCE = 10_000;

  private final MonitorContext monitorContext;
  private List<TimeQueue> waiting = List.of();
  private @Nullable TimeQueue finished;

  public Format1Join(MonitorContext monitorContext) {
    super(monitorContext);
    this.monitorContext = monitorContext;
  }

  @Override
  public void init(ProcessorContext<byte[], LabelJoin.Output> context) {
    super.init(context);
    waiting = List.of(new TimeQueue(store(), 'r'), new TimeQueue(store(), 'w'));
    finished = new TimeQueue(store(), 'f');
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    if (new AvroInput(record.value()).readInt() != 1) {
      super.process(record);
      return;
    }
    var windows = new PartialWindows(monitorContext);
    super.process(record.withValue(MessageFormat.write(read(record.value(), windows))));
    windows.messages().forEach(this::send);
  }

  /** Reads an input of any format. A score of format 1 is counted into its window. */
  public static Message read(byte[] bytes, PartialWindows windows) {
    var in = new AvroInput(bytes);
    if (in.readInt() != 1 || in.readInt() != 0) {
      Message message = MessageFormat.read(bytes);
      return message instanceof Message.LabelsOfId one ? new Message.Labels(one.labels()) : message;
    }
    int group = PackedScores.groupOf(in.readBytes());
    in.readLong();
    var rows = new PackedScores(in.readBoolean());
    Score score = JsonScoreReader.read(in.readBytes()).orElseThrow();
    windows.count(score);
    return rows.add(score.eventTime, group, AvroScoreWriter.forState().write(score)).message();
  }

  /** In format 1 an entry is named by its one id, and its value is one byte. */
  @Override
  protected TimeQueue expiringLabels(KeyValueStore<byte[], byte[]> store) {
    return new TimeQueue(store, 'l') {
      @Override
      public int drain(long time, int most, ToIntFunction<Item> work) {
        return super.drain(
            time, most, item -> work.applyAsInt(item.value().length == 1 ? withIds(item) : item));
      }
    };
  }

  /** The join's time stands still until every waiting score and finished id is converted. */
  @Override
  protected void sweep() {
    if (finished != null && convertSome(finished) < MOST_AT_ONCE) {
      finished = null;
    }
    if (finished == null) {
      super.sweep();
    }
  }

  private int convertSome(TimeQueue ids) {
    var windows = new PartialWindows(monitorContext);
    int done = 0;
    for (TimeQueue queue : waiting) {
      done += queue.drain(Long.MAX_VALUE, MOST_AT_ONCE - done, item -> convertScore(item, windows));
    }
    windows.messages().forEach(this::send);
    return done + ids.drain(Long.MAX_VALUE, MOST_AT_ONCE - done, this::convertFinished);
  }

  private int convertScore(TimeQueue.Item item, PartialWindows windows) {
    var score = (Message.Scores) read(item.value(), windows);
    int moment =
        score.haveLabels()
            ? LabelAges.FINAL
            : new LabelAges(monitorContext.rules()).after(LabelAges.COUNTS);
    scores().add(moment, score, item.id());
    return 1;
  }

  private int convertFinished(TimeQueue.Item item) {
    String name = "F" + item.id();
    byte[] hadLabel = store().delete(name.getBytes(UTF_8));
    List<String> id = List.of(item.id());
    scores()
        .remember(
            item.time(),
            name,
            hadLabel != null && hadLabel[0] == 1
                ? new Message.Ids(id, List.of())
                : new Message.Ids(List.of(), id));
    return 1;
  }

  private static TimeQueue.Item withIds(TimeQueue.Item item) {
    byte[] ids = MessageFormat.write(new Message.Ids(List.of(), List.of(item.id())));
    return new TimeQueue.Item(item.key(), item.time(), item.id(), ids);
  }

  private KeyValueStore<byte[], byte[]> store() {
    return context().getStateStore(STORE);
  }
}
