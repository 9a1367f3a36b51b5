package io.leafcast.scorer.flink.internal.pipeline;

import static java.util.Objects.requireNonNull;

import io.leafcast.kafka.internal.topics.TopicLimits;
import io.leafcast.scorer.flink.internal.connector.CheckedCommitter;
import io.leafcast.scorer.flink.internal.connector.KafkaRecord;
import io.leafcast.scorer.internal.config.ScoreJob;
import io.leafcast.scorer.internal.config.ScorerConfig;
import io.leafcast.scorer.internal.event.IncomingEvent;
import io.leafcast.scorer.internal.event.OutgoingRecord;
import org.apache.flink.api.common.state.CheckpointListener;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.typeinfo.PrimitiveArrayTypeInfo;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;
import org.apache.flink.util.Collector;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;

/** The job's one operator between source and sinks. */
final class ScoreEvents extends ScoringFunction<KafkaRecord>
    implements CheckpointedFunction, CheckpointListener {
  static final OutputTag<KafkaRecord> DEAD_LETTERS =
      new OutputTag<>("dead-letters", KafkaRecord.TYPE);

  private static final long serialVersionUID = 1;

  private final ScorerConfig config;
  private final String topic;
  private final String applicationId;
  private transient @Nullable GroupOffsets offsets;

  ScoreEvents(ScoreJob job, TopicLimits limits, String runKey) {
    super(job.scoring(), limits, runKey);
    config = job.scoring();
    topic = job.topics().events();
    applicationId = job.applicationId();
  }

  @Override
  public void initializeState(FunctionInitializationContext context) throws Exception {
    var state =
        new ListStateDescriptor<>(
            "uncommitted-offsets", PrimitiveArrayTypeInfo.LONG_PRIMITIVE_ARRAY_TYPE_INFO);
    offsets =
        new GroupOffsets(
            config.cluster(),
            topic,
            applicationId,
            context.getOperatorStateStore().getListState(state));
  }

  @Override
  public void processElement(KafkaRecord event, Context context, Collector<KafkaRecord> scores)
      throws InterruptedException {
    OutgoingRecord result =
        scorer()
            .score(
                new IncomingEvent(
                    topic,
                    event.partition,
                    event.offset,
                    event.timestamp,
                    event.key,
                    event.value,
                    event.headers()));
    KafkaRecord record = KafkaRecord.of(result.key(), result.value(), result.headers());
    record.partition = event.partition;
    if (result.isDeadLetter()) {
      context.output(DEAD_LETTERS, record);
    } else {
      scores.collect(record);
    }
    requireNonNull(offsets).scored(event.partition, event.offset);
  }

  @Override
  public void snapshotState(FunctionSnapshotContext context) throws Exception {
    requireNonNull(offsets).snapshot(context.getCheckpointId());
  }

  @Override
  public void notifyCheckpointComplete(long checkpoint) throws InterruptedException {
    // Flink notifies a chain's operators from last to first, and continues even if one fails. So
    // the sinks have been notified by now, but may not have committed.
    if (CheckedCommitter.hasCommittedAll()) {
      requireNonNull(offsets).commit(checkpoint);
    }
  }

  @Override
  public void close() {
    if (offsets != null) {
      offsets.close();
    }
    super.close();
  }
}
