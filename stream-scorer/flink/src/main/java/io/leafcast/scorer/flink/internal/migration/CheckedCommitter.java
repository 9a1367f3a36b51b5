package io.leafcast.scorer.flink.internal.migration;

import io.leafcast.kafka.internal.clients.Cluster;
import java.io.IOException;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.apache.flink.api.connector.sink2.Committer;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.flink.util.ExceptionUtils;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TransactionDescription;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.common.errors.InvalidPidMappingException;
import org.apache.kafka.common.errors.TransactionalIdNotFoundException;

/**
 * Stops the job where the broker has aborted output that a checkpoint counts as written. Flink only
 * logs a refused commit and goes on, and most refusals are harmless: a restore commits again what
 * was committed before, under an id that may since have been reused. So after a refusal, this class
 * asks the broker for the transaction's state.
 */
final class CheckedCommitter implements Committer<KafkaCommittable> {
  private static final Set<TransactionState> ABORTED =
      EnumSet.of(
          TransactionState.PREPARE_EPOCH_FENCE,
          TransactionState.PREPARE_ABORT,
          TransactionState.COMPLETE_ABORT);

  private final Committer<KafkaCommittable> kafka;
  private final Cluster cluster;
  private final String topic;

  CheckedCommitter(Committer<KafkaCommittable> kafka, Cluster cluster, String topic) {
    this.kafka = kafka;
    this.cluster = cluster;
    this.topic = topic;
  }

  @Override
  public void commit(Collection<CommitRequest<KafkaCommittable>> requests)
      throws IOException, InterruptedException {
    kafka.commit(requests.stream().<CommitRequest<KafkaCommittable>>map(Watched::new).toList());
  }

  @Override
  public void close() throws Exception {
    kafka.close();
  }

  private void requireNotAborted(KafkaCommittable output) {
    String id = output.getTransactionalId();
    TransactionDescription now;
    try (Admin admin = cluster.admin()) {
      now = Cluster.await(admin.describeTransactions(List.of(id)).description(id));
    } catch (TransactionalIdNotFoundException forgotten) {
      throw new SuppressRestartsException(new AbortedOutputException(topic));
    }
    // An abort by time-out raises the epoch by one. So does reusing the id, whose transaction may
    // be aborted in turn; but that one is younger than the time-out.
    long age = System.currentTimeMillis() - now.transactionStartTimeMs().orElse(0);
    if (ABORTED.contains(now.state())
        && now.producerId() == output.getProducerId()
        && now.producerEpoch() <= output.getEpoch() + 1
        && age >= now.transactionTimeoutMs() / 2) {
      throw new SuppressRestartsException(new AbortedOutputException(topic));
    }
  }

  private final class Watched implements CommitRequest<KafkaCommittable> {
    private final CommitRequest<KafkaCommittable> request;

    Watched(CommitRequest<KafkaCommittable> request) {
      this.request = request;
    }

    @Override
    public KafkaCommittable getCommittable() {
      return request.getCommittable();
    }

    @Override
    public int getNumberOfRetries() {
      return request.getNumberOfRetries();
    }

    @Override
    public void signalFailedWithKnownReason(Throwable refusal) {
      requireNotAborted(getCommittable());
      request.signalAlreadyCommitted();
    }

    @Override
    public void signalFailedWithUnknownReason(Throwable failure) {
      if (ExceptionUtils.findThrowable(failure, InvalidPidMappingException.class).isPresent()) {
        signalFailedWithKnownReason(failure);
      } else {
        request.signalFailedWithUnknownReason(failure);
      }
    }

    @Override
    public void retryLater() {
      request.retryLater();
    }

    @Override
    public void updateAndRetryLater(KafkaCommittable output) {
      request.updateAndRetryLater(output);
    }

    @Override
    public void signalAlreadyCommitted() {
      request.signalAlreadyCommitted();
    }
  }
}
