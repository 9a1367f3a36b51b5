package io.leafcast.scorer.flink.internal.pipeline;

import static java.util.Objects.requireNonNull;

import io.leafcast.LeafcastException;
import io.leafcast.kafka.internal.topics.TopicIdentity;
import io.leafcast.kafka.internal.topics.TopicLimits;
import io.leafcast.scorer.flink.internal.connector.KafkaRecord;
import io.leafcast.scorer.flink.internal.migration.EarlierCheckpoint;
import io.leafcast.scorer.internal.config.ScorerConfig;
import io.leafcast.scorer.internal.event.IncomingEvent;
import io.leafcast.scorer.internal.event.OutgoingRecord;
import io.leafcast.scorer.internal.run.ScoringStalls;
import io.leafcast.service.flink.internal.ScoreTransactions;
import io.leafcast.service.internal.run.ProgressWatch;
import io.leafcast.service.internal.run.Work;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.OperatorStateStore;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Scores events and writes the results. It commits as it takes part in a checkpoint, so that no
 * checkpoint holds a position of the source that is ahead of the committed offsets.
 */
final class ScoreEvents extends ScoringFunction<KafkaRecord[], KafkaRecord>
    implements CheckpointedFunction {
  private static final long serialVersionUID = 3;

  private final ScorerConfig config;
  private final ScoreTransactions.Settings settings;
  private final EarlierCheckpoint earlier;
  private transient @Nullable ScoreTransactions transactions;
  private transient @Nullable ProgressWatch watch;
  private transient volatile boolean started;

  ScoreEvents(
      ScorerConfig config,
      ScoreTransactions.Settings settings,
      TopicLimits limits,
      String runKey,
      EarlierCheckpoint earlier) {
    super(config, limits, runKey);
    this.config = config;
    this.settings = settings;
    this.earlier = earlier;
  }

  @Override
  public void initializeState(FunctionInitializationContext context) throws Exception {
    earlier.restore(context);
    OperatorStateStore store = context.getOperatorStateStore();
    ListState<String> topicIds =
        store.getListState(new ListStateDescriptor<>("events-topic-id", Types.STRING));
    for (String id : topicIds.get()) {
      if (!id.equals(settings.eventsTopicId())) {
        throw replacedTopic();
      }
    }
    topicIds.update(List.of(settings.eventsTopicId()));
  }

  @Override
  public void open(OpenContext context) throws InterruptedException {
    TaskInfo task = getRuntimeContext().getTaskInfo();
    int subtask = task.getIndexOfThisSubtask();
    if (subtask == 0 && !isEmbedded()) {
      watchProgress();
    }
    super.open(context);
    earlier.requireIfNeeded(config.cluster());
    var opened =
        new ScoreTransactions(
            config.cluster(), settings, subtask, task.getNumberOfParallelSubtasks());
    transactions = opened;
    try {
      opened.takeOver();
    } catch (TopicIdentity.ReplacedException replaced) {
      throw replacedTopic();
    }
    earlier.uncommittedOffsets(opened::isScored).forEach(opened::advance);
    opened.commit();
    started = true;
  }

  @Override
  public void processElement(KafkaRecord[] block, Context context, Collector<KafkaRecord> unused)
      throws InterruptedException {
    ScoreTransactions open = requireNonNull(transactions);
    var events = new ArrayList<IncomingEvent>(block.length);
    for (KafkaRecord event : block) {
      open.requireInOrder(event.partition, event.offset);
      if (!open.isScored(event.partition, event.offset)) {
        open.noteEpoch(event.partition, event.leaderEpoch);
        events.add(
            new IncomingEvent(
                settings.topics().input(),
                event.partition,
                event.offset,
                event.timestamp,
                event.key,
                event.value,
                event.headers()));
      }
    }
    scorer().scoreAll(events, this::write);
  }

  @Override
  public void snapshotState(FunctionSnapshotContext context) {
    requireNonNull(transactions).commit();
  }

  @Override
  public void close() {
    try (ProgressWatch watching = watch;
        ScoreTransactions open = transactions) {
      started = false;
    } finally {
      super.close();
    }
  }

  /** Adds an event's score or dead letter to the transaction. */
  private void write(IncomingEvent event, OutgoingRecord result) {
    ScoreTransactions open = requireNonNull(transactions);
    open.advance(event.partition(), event.offset() + 1);
    if (result.isNone()) {
      return;
    }
    String topic =
        result.isDeadLetter() ? settings.topics().deadLetters() : settings.topics().scores();
    // A result with no key follows its event's partition, and so keeps the events' order.
    Integer partition =
        result.key() == null ? event.partition() % open.partitionCount(topic) : null;
    open.send(
        event.partition(),
        new ProducerRecord<>(topic, partition, result.key(), result.value(), result.headers()));
  }

  /** Does on a cluster what {@code leafcast score} does beside an embedded job. */
  private void watchProgress() {
    var watching =
        new ProgressWatch(
            Work.SCORING,
            config.deployment(),
            settings.applicationId(),
            settings.checkpointInterval());
    watch = watching;
    watching.start(() -> started);
    ScoringStalls.watch(watching, config.deployment(), settings.applicationId(), this::models);
    MetricGroup metrics = getRuntimeContext().getMetricGroup().addGroup("leafcast");
    metrics.gauge("backlogEvents", watching::backlog);
    metrics.gauge("lastCommitAgeMillis", () -> watching.sinceCommit().toMillis());
    metrics.gauge("stalled", () -> watching.isStalled() ? 1 : 0);
    metrics.gauge("lostEvents", watching::lostEvents);
  }

  private RuntimeException replacedTopic() {
    return new SuppressRestartsException(
        new LeafcastException(
            settings.topics().input()
                + " was deleted and made anew, so this job's positions in it no longer hold; start"
                + " the job again, without a savepoint"));
  }
}
