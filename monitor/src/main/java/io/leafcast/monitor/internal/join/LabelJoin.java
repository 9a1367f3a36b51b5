package io.leafcast.monitor.internal.join;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.leafcast.model.internal.features.EventIds;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.monitor.internal.context.JoinRules;
import io.leafcast.monitor.internal.context.LabelAges;
import io.leafcast.monitor.internal.context.MonitorContext;
import io.leafcast.monitor.internal.context.MonitorCounts;
import io.leafcast.monitor.internal.state.Message;
import io.leafcast.monitor.internal.state.MessageFormat;
import io.leafcast.monitor.internal.state.PackedScores;
import io.leafcast.monitor.internal.state.TimeQueue;
import io.leafcast.monitor.internal.windows.PartialWindows;
import io.leafcast.schemas.internal.score.Score;
import io.leafcast.schemas.internal.score.ScoreWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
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
 * <p>Labels are stored by id, and scores in batches by time. A score looks its labels up at each
 * early label age, and when the wait ends. So a score with no label costs no write or read of its
 * own.
 *
 * <p>For example, with a wait of 10 minutes and an event at 12:00:
 *
 * <pre>
 * 11:50  the earliest timestamp of a label that counts
 * 12:00  the event's time; its score is stored
 * 12:01  once the label watermark passes it, the score counts towards early quality
 * 12:10  the latest timestamp of a label that counts; once the label watermark
 *        passes it, the score is finished and its example is written
 * 12:20  a label that has come since then is counted as late, and the id is forgotten
 * </pre>
 *
 * <p>A score that comes behind the watermark, with its wait all but over, is a backfill. Its labels
 * may not have been sent yet, so it is left out, or else held for a wait of its own.
 */
public class LabelJoin extends ContextualProcessor<byte[], byte[], byte[], LabelJoin.Output> {
  /** The name of its state store. It is persisted, so it must never change. */
  public static final String STORE = "join";

  /** An example, or else a {@link Message} for the windows. */
  public record Output(boolean isExample, byte[] bytes) {}

  private static final Duration BETWEEN_SWEEPS = Duration.ofMillis(20);

  /** A sweep must fit well within a transaction. */
  private static final int MOST_IN_A_SWEEP = 10_000;

  private static final byte[] WATERMARK_KEY = {'M'};
  private static final byte[] NOTHING = {0};

  private final MonitorContext monitorContext;
  private final JoinRules rules;
  private final LabelAges ages;

  private final long wait;
  private final ScoreWriter writer;
  private @Nullable WaitingScores scores;
  private @Nullable WaitingLabels labels;
  private @Nullable Retries retries;
  private Message.Watermark watermark = Message.Watermark.NONE;
  private PartialWindows windows;
  private boolean mayHaveWork;

  public LabelJoin(MonitorContext monitorContext) {
    this.monitorContext = monitorContext;
    rules = monitorContext.rules();
    ages = new LabelAges(rules);

    wait = rules.labelWait().toMillis();
    writer = monitorContext.output().examples().get();
    windows = new PartialWindows(monitorContext);
  }

  @Override
  public void init(ProcessorContext<byte[], Output> context) {
    super.init(context);
    KeyValueStore<byte[], byte[]> store = context.getStateStore(STORE);
    byte[] stored = store.get(WATERMARK_KEY);
    watermark =
        stored == null ? Message.Watermark.NONE : (Message.Watermark) MessageFormat.read(stored);
    scores = new WaitingScores(store);
    retries = new Retries(store, monitorContext.job().deployment().topics().events());
    labels =
        new WaitingLabels(
            store,
            expiringLabels(store),
            ages,
            id ->
                KeyByEventId.partition(EventIds.joined(id), monitorContext)
                    != context.taskId().partition());
    windows = new PartialWindows(monitorContext);
    mayHaveWork = true;
    context.schedule(BETWEEN_SWEEPS, PunctuationType.WALL_CLOCK_TIME, now -> sweep());
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    if (MessageFormat.isPart(record.value())) {
      forward(NOTHING, new Output(false, record.value()));
      return;
    }
    Message message = MessageFormat.read(record.value());
    // The time keeps names apart even if the topic is made anew.
    String name =
        Long.toString(context().recordMetadata().orElseThrow().offset(), Character.MAX_RADIX)
            + "."
            + Long.toString(record.timestamp(), Character.MAX_RADIX);
    if (message instanceof Message.Scores batch) {
      add(batch, name);
    } else if (message instanceof Message.Labels batch) {
      add(batch.labels(), name);
    } else if (message instanceof Message.Strays strays) {
      windows.note(strays.kind(), strays.count());
    } else if (message instanceof Message.Watermark next) {
      watermark = watermark.atLeast(next.scoresUpTo(), next.labelsUpTo());
      context()
          .<KeyValueStore<byte[], byte[]>>getStateStore(STORE)
          .put(WATERMARK_KEY, MessageFormat.write(watermark));
      mayHaveWork = true;
    }
    sendSums();
  }

  private void add(Message.Scores all, String name) {
    long margin = Math.min(wait / 10, Spans.HOUR);
    boolean isInTime = all.latest() + wait >= watermark.scoresUpTo() + margin;
    if (!isInTime && !all.haveLabels() && rules.backfillWait().isZero()) {
      windows.note(MonitorCounts.LEFT_OUT, PackedScores.readToMeasure(all).size());
      return;
    }
    Message.Scores batch =
        requireNonNull(retries).leaveOut(all, name, watermark.scoresUpTo(), windows);
    // An event's own label is final, unless a later one may replace it.
    if (batch.haveLabels() && !(isInTime && rules.latestLabelStands())) {
      finish(batch, name);
    } else if (isInTime) {
      scores().add(ages.after(LabelAges.COUNTS), batch, name);
    } else {
      long heldFrom = watermark.scoresUpTo() + rules.backfillWait().toMillis() - wait;
      scores()
          .add(
              LabelAges.FINAL,
              new Message.Scores(batch.latest(), false, heldFrom, batch.rows()),
              name);
      windows.note(MonitorCounts.BACKFILLED, PackedScores.readToMeasure(batch).size());
    }
  }

  /** A backfill's scores may come one backfill wait after its labels, and then wait one more. */
  private void add(List<Message.Labelled> batch, String name) {
    long heldFrom = watermark.labelsUpTo() - wait + 2 * rules.backfillWait().toMillis();
    labels().add(batch, rules.backfillWait().isZero() ? 0 : Math.max(0, heldFrom), name, windows);
  }

  /** Opens the queue of the ids whose labels are to expire. */
  protected TimeQueue expiringLabels(KeyValueStore<byte[], byte[]> store) {
    return new TimeQueue(store, 'l');
  }

  /** Finishes what the watermark has passed, and tells the windows. */
  protected void sweep() {
    if (mayHaveWork) {
      long[] upTo = advance();
      sendSums();
      send(new Message.Closed(context().taskId().partition(), upTo));
      monitorContext.counts().closedUpTo.set(upTo[LabelAges.FINAL]);
    }
  }

  /** Does what is due, within a bound, and returns how far each moment has come. */
  private long[] advance() {
    var upTo = new long[LabelAges.COUNT];
    long reached = watermark.scoresUpTo();
    upTo[LabelAges.COUNTS] = reached;
    int left = MOST_IN_A_SWEEP;
    for (int moment = LabelAges.FIRST_EARLY; moment < LabelAges.COUNT; moment++) {
      int early = moment;
      // After a change of the wait, scores may be queued at a moment that is no longer used.
      long due =
          ages.isUsed(moment) ? watermark.labelsUpTo() - ages.labelAge(moment) : Long.MAX_VALUE;
      left -= scores().visit(moment, due, left, (batch, name) -> measureEarly(early, batch, name));
      reached = scores().earliest(moment, reached);
      upTo[moment] = reached;
    }
    left -= scores().visit(LabelAges.FINAL, watermark.labelsUpTo() - wait, left, this::finish);
    upTo[LabelAges.FINAL] = scores().earliest(LabelAges.FINAL, reached);
    left -= scores().forget(watermark.labelsUpTo() - 2 * wait, left, this::rejectLateLabels);
    left -= requireNonNull(retries).expire(watermark.scoresUpTo(), left);
    // A score of up to one wait ago may still come, and its label may be one wait before that.
    long oldestScore = Math.min(upTo[LabelAges.FINAL], watermark.scoresUpTo() - wait);
    long expired =
        Math.min(oldestScore - wait, scores().earliestRemembered(upTo[LabelAges.FINAL]) + wait);
    // Labels have a bound of their own, so that a backlog of scores does not hold them.
    mayHaveWork =
        labels().expire(expired, MOST_IN_A_SWEEP, windows) >= MOST_IN_A_SWEEP || left <= 0;
    return upTo;
  }

  private WaitingScores.Visited measureEarly(int moment, Message.Scores batch, String name) {
    if (WaitingScores.start(batch) < watermark.labelsUpTo() - wait) {
      return finish(batch, name);
    }
    List<PackedScores.Row> rows = PackedScores.readToMeasure(batch);
    var choice = new LabelChoice(rules, ages.labelAge(moment), 0);
    for (PackedScores.Row row : ages.isUsed(moment) ? rows : List.<PackedScores.Row>of()) {
      Message.LabelsOfId own = labels().of(row.score().eventId);
      label(row.score(), own, choice);
      measure(moment, row, own, choice);
    }
    return new WaitingScores.Visited(rows.size(), OptionalInt.of(ages.after(moment)));
  }

  private WaitingScores.Visited finish(Message.Scores batch, String name) {
    List<PackedScores.Row> rows = PackedScores.read(batch);
    var ids = new Message.Ids(new ArrayList<>(), new ArrayList<>());
    var choice = new LabelChoice(rules, wait, batch.heldFrom());
    for (PackedScores.Row row : rows) {
      Score score = row.score();
      Message.LabelsOfId own = labels().of(score.eventId);
      if (label(score, own, choice)) {
        labels().use(score.eventId, requireNonNull(own), windows);
      } else if (own != null) {
        choice
            .strayKind(score, own.labels())
            .ifPresent(kind -> labels().reject(score.eventId, kind, windows));
      }
      (score.label == Score.NO_LABEL ? ids.others() : ids.labelled()).add(score.eventId);
      if (measure(LabelAges.FINAL, row, own, choice)) {
        writeExample(score);
      }
    }
    scores().remember(WaitingScores.start(batch), name, ids);
    return new WaitingScores.Visited(rows.size(), OptionalInt.empty());
  }

  private void rejectLateLabels(Message.Ids ids) {
    ids.labelled().forEach(id -> labels().reject(id, MonitorCounts.DUPLICATE, windows));
    ids.others().forEach(id -> labels().reject(id, MonitorCounts.LATE, windows));
  }

  /** Returns whether the score has taken one of its id's labels. */
  private boolean label(Score score, Message.@Nullable LabelsOfId own, LabelChoice choice) {
    return own != null
        && (score.label == Score.NO_LABEL || rules.latestLabelStands())
        && choice.apply(score, own.labels(), windows);
  }

  /**
   * Returns whether the score has a label, or is taken to have one. An event whose label cannot be
   * read is never taken for a negative.
   */
  private boolean measure(
      int moment, PackedScores.Row row, Message.@Nullable LabelsOfId own, LabelChoice choice) {
    if (row.score().label == Score.NO_LABEL
        && rules.unlabelledAreNegative()
        && (own == null || !choice.hasAny(row.score(), own.labels()))) {
      row.score().label = 0;
    }
    if (row.score().label != Score.NO_LABEL) {
      windows.measure(moment, row);
    }
    return row.score().label != Score.NO_LABEL;
  }

  private void writeExample(Score score) {
    byte[] example = writer.write(score);
    if (example.length > monitorContext.output().largestExample()) {
      score.features = null;
      example = writer.write(score);
    }
    monitorContext.counts().examples.increment();
    forward(score.eventId.getBytes(UTF_8), new Output(true, example));
  }

  /** Nothing may stay in memory when a call returns, since a commit can follow. */
  private void sendSums() {
    windows.messages().forEach(this::send);
    windows = new PartialWindows(monitorContext);
  }

  protected final void send(Message message) {
    forward(NOTHING, new Output(false, MessageFormat.write(message)));
  }

  private void forward(byte[] key, Output output) {
    context().forward(new Record<>(key, output, context().currentSystemTimeMs()));
  }

  protected final WaitingScores scores() {
    return requireNonNull(scores);
  }

  private WaitingLabels labels() {
    return requireNonNull(labels);
  }
}
