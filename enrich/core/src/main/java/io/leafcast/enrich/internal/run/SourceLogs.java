package io.leafcast.enrich.internal.run;

import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.offsets.Backlog;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.kafka.internal.topics.TopicIdentity;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTransactionsOptions;
import org.apache.kafka.clients.admin.ProducerState;
import org.apache.kafka.clients.admin.TransactionListing;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Asks the brokers about the events, and about the examples where the plan has labels. */
final class SourceLogs implements SourceWatermarks.Logs {
  private static final Logger LOG = LoggerFactory.getLogger(SourceLogs.class);

  private final EnrichJob job;
  private final List<Offsets> topics = new ArrayList<>();
  private final TopicIdentity identity;
  private final Backlog backlog;

  SourceLogs(EnrichJob job, HistoryPlan plan) {
    this.job = job;
    Cluster cluster = job.cluster();
    topics.add(new Offsets(cluster, job.topics().events()));
    if (plan.labelPartitions() > 0) {
      topics.add(new Offsets(cluster, job.topics().examples()));
    }
    identity = new TopicIdentity(cluster, job.topics().events(), plan.origin().eventsTopicId());
    backlog = new Backlog(cluster);
  }

  @Override
  public long latestTimestamp() {
    identity.check();
    return topics.stream().mapToLong(Offsets::latestTimestamp).max().orElseThrow();
  }

  @Override
  public Map<TopicPartition, Long> ends() {
    var ends = new HashMap<TopicPartition, Long>();
    topics.forEach(topic -> ends.putAll(topic.latest()));
    return ends;
  }

  @Override
  public Map<TopicPartition, Long> committed(String group) {
    return topics.get(0).committed(group);
  }

  @Override
  public Optional<Backlog.Head> firstRecord(TopicPartition partition, long from, long end) {
    return backlog.heads(Map.of(partition, from), Map.of(partition, end)).findAny();
  }

  void close() {
    try (identity) {
      topics.forEach(Offsets::close);
      backlog.close();
    }
  }

  /**
   * A monitor that was killed or frozen leaves a transaction open. It redoes that work when it is
   * back.
   */
  @Override
  public void unblock(TopicPartition partition) {
    boolean isExamples = partition.topic().equals(job.topics().examples());
    LOG.warn(
        "An open transaction in {} holds the history back{}",
        partition,
        isExamples ? ", and is now aborted" : ", until its producer or the broker ends it");
    if (!isExamples) {
      return;
    }
    try (Admin admin = job.cluster().admin()) {
      List<Long> producers =
          Cluster.await(admin.describeProducers(List.of(partition)).partitionResult(partition))
              .activeProducers()
              .stream()
              .filter(producer -> producer.currentTransactionStartOffset().isPresent())
              .min(
                  Comparator.comparingLong(
                      producer -> producer.currentTransactionStartOffset().getAsLong()))
              .map(ProducerState::producerId)
              .stream()
              .toList();
      if (!producers.isEmpty()) {
        List<String> ids =
            Cluster.await(
                    admin
                        .listTransactions(
                            new ListTransactionsOptions().filterProducerIds(producers))
                        .all())
                .stream()
                .map(TransactionListing::transactionalId)
                .toList();
        Cluster.await(admin.fenceProducers(ids).all());
      }
    } catch (AuthorizationException refused) {
      LOG.warn("This user may not abort it, so the broker will, a minute after it began");
    }
  }
}
