package io.leafcast.enrich.flink.internal;

import static java.util.Objects.requireNonNull;

import io.leafcast.enrich.internal.plan.Progress;
import io.leafcast.enrich.internal.routing.OperatorContext;
import io.leafcast.enrich.internal.run.EnrichSession;
import io.leafcast.enrich.internal.status.StatusTopic;
import io.leafcast.kafka.internal.clients.PackedRecord;
import io.leafcast.service.flink.internal.ScoreTransactions;
import org.apache.flink.api.common.TaskInfo;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Hosts assemblers, and writes their events and their progress in Kafka transactions under the
 * application's lease. The values depend only on the logs, so a job may restore any earlier
 * checkpoint, or none: it computes the same again, and passes over what the progress says is
 * written. It commits before each checkpoint, so no checkpoint is ahead of the output.
 */
final class WriterOperator extends AssemblerOperator {
  private static final long serialVersionUID = 1;
  private static final long COMMIT_MILLIS = 100;
  private final ScoreTransactions.Settings settings;
  private transient @Nullable ScoreTransactions transactions;

  WriterOperator(OperatorSetup setup, ScoreTransactions.Settings settings) {
    super(setup);
    this.settings = settings;
  }

  @Override
  OperatorContext openContext() throws InterruptedException {
    TaskInfo task = getRuntimeContext().getTaskInfo();
    var writer =
        new ScoreTransactions(
            setup.job().cluster(),
            settings,
            task.getIndexOfThisSubtask(),
            task.getNumberOfParallelSubtasks());
    transactions = owned(writer);
    writer.takeOver();
    EnrichSession opened = owned(setup.open(getMetricGroup(), true));
    every(
        COMMIT_MILLIS,
        () -> {
          opened.requireCurrent();
          writer.commit();
        });
    return opened.context();
  }

  @Override
  public void event(int partition, byte[] payload, byte[] history) {
    PackedRecord event = PackedRecord.read(payload);
    requireNonNull(transactions)
        .send(
            partition,
            new ProducerRecord<>(
                settings.topics().enriched(),
                partition,
                event.timestamp(),
                event.key(),
                event.value(),
                event.headersWith(history)));
  }

  @Override
  public void progress(Progress progress) {
    requireNonNull(transactions).advance(progress.partition(), progress.done());
    transactions.send(
        progress.partition(),
        new ProducerRecord<>(
            settings.topics().enrichedStatus(),
            StatusTopic.PROGRESS,
            StatusTopic.key(progress),
            StatusTopic.value(progress)));
  }

  @Override
  public void prepareSnapshotPreBarrier(long checkpoint) {
    requireNonNull(transactions).commit();
  }
}
