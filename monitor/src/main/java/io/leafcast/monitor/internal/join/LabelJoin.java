package io.leafcast.monitor.internal.join;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.leafcast.model.internal.math.Logistic;
import io.leafcast.monitor.internal.context.MonitorContext;
import io.leafcast.monitor.internal.context.MonitorCounts;
import io.leafcast.monitor.internal.state.Message;
import io.leafcast.monitor.internal.state.TimeQueue;
import io.leafcast.monitor.internal.windows.PartialWindows;
import io.leafcast.schemas.internal.json.JsonScoreReader;
import io.leafcast.schemas.internal.score.Score;
import io.leafcast.schemas.internal.score.ScoreWriter;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * Joins the scores and labels of one partition of event ids. A label counts if its timestamp is
 * within the label wait of the event's time, before or after. That depends only on the records, so
 * neither their order nor any lag changes an example. Only watermarks advance time.
 *
 * <p>A score is buffered until the label watermark passes the end of its wait, unless it carries
 * its own label. A label is buffered until the score watermark passes the end of its own wait. A
 * finished id is remembered for one more wait, to tell late and duplicate labels from orphans.
 *
 * <p>For example, with a wait of 10 minutes and an event at 12:00:
 *
 * <pre>
 * 11:50  the earliest timestamp of a label that counts
 * 12:00  the event's time; its score is buffered
 * 12:10  the latest timestamp of a label that counts; once the label watermark
 *        passes it, the score is finished and its example is written
 * 12:20  once the label watermark passes it, the id is forgotten
 * </pre>
 *
 * <p>A label stamped 12:15 is late, or a duplicate if the event already has one. A label that
 * arrives after the id is forgotten ends as an orphan.
 */
public final class LabelJoin extends ContextualProcessor<byte[], byte[], byte[], LabelJoin.Output> {
  /** The name of its state store. It is persisted, so it must never change. */
  public static final String STORE = "join";

  /** An example, or else a {@link Message} for the windows. */
  public record Output(boolean isExample, byte[] bytes) {}

  private static final Duration BETWEEN_SWEEPS = Duration.ofMillis(50);

  /** A sweep must fit well within a transaction. */
  private static final int MOST_IN_A_SWEEP = 5000;

  private static final byte[] WATERMARK_KEY = {'M'};
  private static final byte[] NOTHING = {0};

  private final MonitorContext monitorContext;
  private final long wait;
  private final ScoreWriter writer;
  private @Nullable State state;

  /**
   * The state store and the time-ordered queues in it: scores that carry their own label, scores
   * that wait for one, labels that wait for a score, and finished ids.
   */
  private record State(
      KeyValueStore<byte[], byte[]> store,
      TimeQueue ready,
      TimeQueue waiting,
      TimeQueue labels,
      TimeQueue finished) {}

  public LabelJoin(MonitorContext monitorContext) {
    this.monitorContext = monitorContext;
    wait = monitorContext.rules().labelWait().toMillis();
    writer = monitorContext.output().examples().get();
  }

  @Override
  public void init(ProcessorContext<byte[], Output> context) {
    super.init(context);
    KeyValueStore<byte[], byte[]> store = context.getStateStore(STORE);
    state =
        new State(
            store,
            new TimeQueue(store, 'r'),
            new TimeQueue(store, 'w'),
            new TimeQueue(store, 'l'),
            new TimeQueue(store, 'f'));
    var closed = new AtomicLong(-1);
    context.schedule(
        BETWEEN_SWEEPS,
        PunctuationType.WALL_CLOCK_TIME,
        now -> sweep(requireNonNull(state), closed));
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    State parts = requireNonNull(state);
    Message message = Message.read(record.value());
    if (message instanceof Message.Scored score) {
      // The offset keeps two scores of one id and time apart.
      (score.hasLabel() ? parts.ready() : parts.waiting())
          .put(
              score.eventTime(),
              Long.toString(context().recordMetadata().orElseThrow().offset()),
              record.value());
    } else if (message instanceof Message.Labelled label) {
      String stray = strayKind(parts.store(), label);
      if (stray != null) {
        send(new Message.Strays(stray, 1));
      } else {
        parts.store().put(labelKey(label.id()), record.value());
        parts.labels().put(label.time(), label.id(), NOTHING);
      }
    } else {
      parts.store().put(WATERMARK_KEY, record.value());
    }
  }

  private static @Nullable String strayKind(
      KeyValueStore<byte[], byte[]> store, Message.Labelled label) {
    if (label.label().isEmpty()) {
      return MonitorCounts.UNREADABLE;
    }
    byte[] finished = store.get(finishedKey(label.id()));
    if (finished != null) {
      return finished[0] == 1 ? MonitorCounts.DUPLICATE : MonitorCounts.LATE;
    }
    return store.get(labelKey(label.id())) == null ? null : MonitorCounts.DUPLICATE;
  }

  private void sweep(State parts, AtomicLong closed) {
    byte[] stored = parts.store().get(WATERMARK_KEY);
    var watermark =
        stored == null ? new Message.Watermark(0, 0, 0) : (Message.Watermark) Message.read(stored);
    var windows = new PartialWindows(monitorContext);
    for (TimeQueue.Item due : parts.ready().takeBefore(Long.MAX_VALUE, MOST_IN_A_SWEEP)) {
      finish(parts, due, windows);
    }
    for (TimeQueue.Item due :
        parts.waiting().takeBefore(watermark.labelsUpTo() - wait, MOST_IN_A_SWEEP)) {
      finish(parts, due, windows);
    }
    long upTo = parts.waiting().earliest(parts.ready().earliest(watermark.scoresUpTo()));
    for (TimeQueue.Item old : parts.labels().takeBefore(upTo - wait, 4 * MOST_IN_A_SWEEP)) {
      if (parts.store().delete(labelKey(old.id())) != null) {
        windows.stray(MonitorCounts.ORPHAN);
      }
    }
    parts
        .finished()
        .takeBefore(watermark.labelsUpTo() - 2 * wait, 4 * MOST_IN_A_SWEEP)
        .forEach(old -> parts.store().put(finishedKey(old.id()), null));
    windows.messages().forEach(this::send);
    if (closed.getAndSet(upTo) != upTo) {
      send(new Message.Closed(context().taskId().partition(), upTo));
      monitorContext.counts().closedUpTo.set(upTo);
    }
  }

  private void finish(State parts, TimeQueue.Item due, PartialWindows windows) {
    Score score =
        JsonScoreReader.read(((Message.Scored) Message.read(due.value())).json()).orElseThrow();
    byte[] stored = parts.store().delete(labelKey(score.eventId));
    if (stored != null) {
      apply((Message.Labelled) Message.read(stored), score, windows);
    }
    parts
        .store()
        .put(
            finishedKey(score.eventId),
            new byte[] {(byte) (score.label == Score.NO_LABEL ? 0 : 1)});
    parts.finished().put(score.eventTime, score.eventId, NOTHING);
    if (score.label == Score.NO_LABEL && monitorContext.rules().unlabelledAreNegative()) {
      score.label = 0;
    }
    windows.add(score);
    if (score.label != Score.NO_LABEL) {
      score.logLoss = Logistic.loss(score.margin, score.label == 1);
      byte[] example = writer.write(score);
      if (example.length > monitorContext.output().largestExample()) {
        score.features = null;
        example = writer.write(score);
      }
      monitorContext.counts().examples.increment();
      context()
          .forward(
              new Record<>(
                  score.eventId.getBytes(UTF_8),
                  new Output(true, example),
                  context().currentSystemTimeMs()));
    }
  }

  private void apply(Message.Labelled label, Score score, PartialWindows windows) {
    int outcome = windows.outcome(score.version, label.label());
    if (score.label != Score.NO_LABEL) {
      windows.stray(MonitorCounts.DUPLICATE);
    } else if (Math.abs(label.time() - score.eventTime) > wait) {
      windows.stray(label.time() > score.eventTime ? MonitorCounts.LATE : MonitorCounts.ORPHAN);
    } else if (outcome == Score.NO_LABEL) {
      windows.stray(MonitorCounts.UNREADABLE);
    } else {
      score.label = outcome;
      score.weight = label.weight();
    }
  }

  private void send(Message message) {
    context()
        .forward(
            new Record<>(
                NOTHING,
                new Output(false, Message.write(message)),
                context().currentSystemTimeMs()));
  }

  private static byte[] labelKey(String id) {
    return ("L" + id).getBytes(UTF_8);
  }

  private static byte[] finishedKey(String id) {
    return ("F" + id).getBytes(UTF_8);
  }
}
