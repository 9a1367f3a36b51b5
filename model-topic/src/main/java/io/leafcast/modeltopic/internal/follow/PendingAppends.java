package io.leafcast.modeltopic.internal.follow;

import io.leafcast.kafka.internal.clients.Cluster;
import java.time.Duration;
import java.util.List;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeProducersOptions;
import org.apache.kafka.clients.admin.ProducerState;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.UnsupportedVersionException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Asks the model topic's leader for its producers. When a replica dies, the leader stamps and
 * appends a release, but shows it only once that replica has left the in-sync set, many seconds
 * later. Its record of the producers is updated on the append, and so tells of {@link
 * HiddenAppends}.
 *
 * <p>A release can still be seen late if the scorer starts while it is hidden, if the brokers'
 * clocks differ by over 0.5 s, if a frozen leader answers before it learns that it was replaced, or
 * if the release has the same timestamp as the last readable record.
 */
final class PendingAppends implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(PendingAppends.class);

  private final Admin admin;
  private final TopicPartition partition;
  private boolean unsupported;

  PendingAppends(Cluster cluster, String topic) {
    admin = cluster.impatientAdmin();
    partition = new TopicPartition(topic, 0);
  }

  List<ProducerState> producers(int leader) {
    if (unsupported) {
      return List.of();
    }
    try {
      var options = new DescribeProducersOptions().brokerId(leader);

      return Cluster.await(
              admin.describeProducers(List.of(partition), options).partitionResult(partition))
          .activeProducers();
    } catch (UnsupportedVersionException tooOld) {
      unsupported = true;
      LOG.warn(
          "These brokers cannot describe their producers, so a release may be seen late if a"
              + " replica of {} dies",
          partition.topic());
      return List.of();
    }
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
  }
}
