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
 * Joins the scores and labels of some event ids. A label counts if it is stamped within the wait of
 * its event's time, on either side. That depends on the records alone, so neither their order nor
 * any lag changes an example. Only marks move time on.
 *
 * <p>A score rests until all labels up to the end of its wait are in. A label rests until all
 * scores up to the end of its own are. A finished id is remembered for one more wait, to tell late
 * and duplicate labels from orphans.
 */
public final class LabelJoin extends ContextualProcessor<byte[], byte[], byte[], LabelJoin.Output> {
  /** The name of its state store, which is stored and so never changes. */
  public static final String STORE = "join";

  /** An example, or else a {@link Message} for the windows. */
  public record Output(boolean isExample, byte[] bytes) {}

  private static final Duration BETWEEN_SWEEPS = Duration.ofMillis(50);

  /** A sweep must fit well within a transaction. */
  private static final int MOST_IN_A_SWEEP = 5000;

  private static final byte[] MARK = {'M'};
  private static final byte[] NOTHING = {0};

  private final MonitorContext around;
  private final long wait;
  private final ScoreWriter writer;
  private @Nullable State state;

  /** The parts of the store. */
  private record State(
      KeyValueStore<byte[], byte[]> store,
      TimeQueue ready,
      TimeQueue waiting,
      TimeQueue labels,
      TimeQueue finished) {}

  public LabelJoin(MonitorContext around) {
    this.around = around;
    wait = around.rules().labelWait().toMillis();
    writer = around.output().examples().get();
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
    State own = requireNonNull(state);
    Message message = Message.read(record.value());
    if (message instanceof Message.Scored score) {
      // The offset keeps two scores of one id and time apart.
      (score.hasLabel() ? own.ready() : own.waiting())
          .put(
              score.eventTime(),
              Long.toString(context().recordMetadata().orElseThrow().offset()),
              record.value());
    } else if (message instanceof Message.Labelled label) {
      String stray = strayKind(own.store(), label);
      if (stray != null) {
        send(new Message.Strays(stray, 1));
      } else {
        own.store().put(labelKey(label.id()), record.value());
        own.labels().put(label.time(), label.id(), NOTHING);
      }
    } else {
      own.store().put(MARK, record.value());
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

  private void sweep(State own, AtomicLong closed) {
    byte[] stored = own.store().get(MARK);
    var mark = stored == null ? new Message.Mark(0, 0, 0) : (Message.Mark) Message.read(stored);
    var batch = new PartialWindows(around);
    for (TimeQueue.Item due : own.ready().takeBefore(Long.MAX_VALUE, MOST_IN_A_SWEEP)) {
      finish(own, due, batch);
    }
    for (TimeQueue.Item due : own.waiting().takeBefore(mark.labelsUpTo() - wait, MOST_IN_A_SWEEP)) {
      finish(own, due, batch);
    }
    long upTo = own.waiting().earliest(own.ready().earliest(mark.scoresUpTo()));
    for (TimeQueue.Item old : own.labels().takeBefore(upTo - wait, 4 * MOST_IN_A_SWEEP)) {
      if (own.store().delete(labelKey(old.id())) != null) {
        batch.stray(MonitorCounts.ORPHAN);
      }
    }
    own.finished()
        .takeBefore(mark.labelsUpTo() - 2 * wait, 4 * MOST_IN_A_SWEEP)
        .forEach(old -> own.store().put(finishedKey(old.id()), null));
    batch.messages().forEach(this::send);
    if (closed.getAndSet(upTo) != upTo) {
      send(new Message.Closed(context().taskId().partition(), upTo));
      around.counts().closedUpTo.set(upTo);
    }
  }

  private void finish(State own, TimeQueue.Item due, PartialWindows batch) {
    Score score =
        JsonScoreReader.read(((Message.Scored) Message.read(due.value())).json()).orElseThrow();
    byte[] stored = own.store().delete(labelKey(score.eventId));
    if (stored != null) {
      apply((Message.Labelled) Message.read(stored), score, batch);
    }
    own.store()
        .put(
            finishedKey(score.eventId),
            new byte[] {(byte) (score.label == Score.NO_LABEL ? 0 : 1)});
    own.finished().put(score.eventTime, score.eventId, NOTHING);
    if (score.label == Score.NO_LABEL && around.rules().unlabelledAreNegative()) {
      score.label = 0;
    }
    batch.add(score);
    if (score.label != Score.NO_LABEL) {
      score.logLoss = Logistic.loss(score.margin, score.label == 1);
      byte[] example = writer.write(score);
      if (example.length > around.output().largestExample()) {
        score.features = null;
        example = writer.write(score);
      }
      around.counts().examples.increment();
      context()
          .forward(
              new Record<>(
                  score.eventId.getBytes(UTF_8),
                  new Output(true, example),
                  context().currentSystemTimeMs()));
    }
  }

  private void apply(Message.Labelled label, Score score, PartialWindows batch) {
    int outcome = batch.outcome(score.version, label.label());
    if (score.label != Score.NO_LABEL) {
      batch.stray(MonitorCounts.DUPLICATE);
    } else if (Math.abs(label.time() - score.eventTime) > wait) {
      batch.stray(label.time() > score.eventTime ? MonitorCounts.LATE : MonitorCounts.ORPHAN);
    } else if (outcome == Score.NO_LABEL) {
      batch.stray(MonitorCounts.UNREADABLE);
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
