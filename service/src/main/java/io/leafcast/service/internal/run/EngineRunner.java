package io.leafcast.service.internal.run;

import io.leafcast.kafka.internal.leases.Lease;
import io.leafcast.kafka.internal.leases.OwnerTransactions;
import io.leafcast.kafka.internal.state.FolderLock;
import io.leafcast.kafka.internal.topics.TopicLimits;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.admin.Admin;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs a job that either engine can do, and lets the engines take turns at its application id. */
public abstract class EngineRunner<J extends Job> extends Runner {
  private static final Logger LOG = LoggerFactory.getLogger(EngineRunner.class);
  private static final Duration BETWEEN_LOOKS_AT_THE_OWNER = Duration.ofMillis(300);

  protected final J job;
  protected TopicLimits limits = TopicLimits.UNKNOWN;
  private final Path stateDir;

  protected EngineRunner(J job, Path stateDir, ProgressWatch watch) {
    super(watch, job.cluster(), job.until() != null);
    this.job = job;
    this.stateDir = stateDir.resolve(job.applicationId());
  }

  public J job() {
    return job;
  }

  public TopicLimits limits() {
    return limits;
  }

  /** A folder for this application id alone. */
  public Path stateDir() {
    return stateDir;
  }

  /** Whether the job has an end, and this process or another has committed all before it. */
  public abstract boolean isDone();

  /**
   * Waits until no Flink job holds the application id, and aborts what one left open. Instances of
   * Kafka Streams share the id. Returns false if the run has ended meanwhile.
   */
  public boolean awaitSharedTurn() throws InterruptedException {
    try (Admin admin = job.cluster().impatientAdmin()) {
      boolean isTurn =
          standBy(() -> Lease.holder(admin, job.applicationId()) != Lease.Holder.LEASE);
      if (isTurn) {
        OwnerTransactions.abortFrom(admin, job.applicationId(), 0);
      }
      return isTurn;
    }
  }

  /**
   * Waits until nobody holds the application id or Flink's folder. The job's own lease is what
   * keeps two owners apart; this only spares a standby the cost of a running cluster. Returns the
   * folder's lock, or nothing if the run has ended meanwhile.
   */
  public Optional<FolderLock> awaitSoleTurn() throws InterruptedException {
    var lock = new AtomicReference<FolderLock>();
    try (Admin admin = job.cluster().impatientAdmin()) {
      standBy(
          () -> {
            if (Lease.holder(admin, job.applicationId()) == Lease.Holder.NOBODY) {
              FolderLock.tryLock(stateDir.resolve("flink")).ifPresent(lock::set);
            }
            return lock.get() != null;
          });
    }
    return Optional.ofNullable(lock.get());
  }

  private boolean standBy(Condition isFree) throws InterruptedException {
    if (isFree.holds()) {
      return true;
    }
    LOG.info(
        "Standing by: another process holds {}. This one takes over when that stops, or 10 s after"
            + " it dies.",
        job.applicationId());
    while (!awaitStop(BETWEEN_LOOKS_AT_THE_OWNER) && !isDone()) {
      if (isFree.holds()) {
        return true;
      }
    }
    return false;
  }
}
