package io.leafcast.service.internal.diagnosis;

import static io.leafcast.service.internal.diagnosis.BrokerProbe.Version.FROM_3_0;
import static io.leafcast.service.internal.diagnosis.BrokerProbe.Version.FROM_3_7;
import static io.leafcast.service.internal.diagnosis.BrokerProbe.Version.FROM_4_0;
import static io.leafcast.service.internal.diagnosis.Finding.Status.FAILED;
import static io.leafcast.service.internal.diagnosis.Finding.Status.PASSED;
import static io.leafcast.service.internal.diagnosis.Finding.Status.WARNING;
import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.kafka.internal.clients.Cluster;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.TopicPartitionInfo;
import org.junit.jupiter.api.Test;

/** The states that take several brokers to reach. */
class ReplicationTest {
  private static final List<Node> BROKERS =
      List.of(new Node(1, "a", 9092), new Node(2, "b", 9092), new Node(3, "c", 9092));
  private static final Map<String, String> TWO_IN_SYNC = Map.of("min.insync.replicas", "2");

  @Test
  void aPartitionWithoutALeaderFails() {
    assertThat(judge(2, 0, TWO_IN_SYNC, FROM_4_0))
        .containsExactly(
            Finding.failed(
                "replication", "partition 0 of t has no leader", "start or repair brokers 1, 2"));
  }

  @Test
  void tooFewReplicasInSyncFailAndTheMissingBrokersAreNamed() {
    assertThat(judge(3, 1, TWO_IN_SYNC, FROM_4_0))
        .containsExactly(
            Finding.failed(
                "replication",
                "partition 0 of t has fewer replicas in sync than min.insync.replicas=2, so writes"
                    + " are refused",
                "start or repair brokers 2, 3"));
  }

  @Test
  void aLaggingReplicaIsAWarningWhileEnoughAreInSync() {
    assertThat(judge(3, 2, TWO_IN_SYNC, FROM_4_0))
        .extracting(Finding::status)
        .containsExactly(WARNING);
    assertThat(judge(3, 3, TWO_IN_SYNC, FROM_4_0))
        .extracting(Finding::status)
        .containsExactly(PASSED);
  }

  @Test
  void anUnreadableMinimumIsNotTakenForOne() {
    assertThat(judge(3, 1, Map.of(), FROM_4_0))
        .singleElement()
        .extracting(Finding::problem)
        .asString()
        .endsWith("min.insync.replicas cannot be read, so writes may be refused");
  }

  @Test
  void oneReplicaOnALargerClusterIsAWarning() {
    assertThat(judge(1, 1, Map.of(), FROM_4_0))
        .extracting(Finding::status)
        .containsExactly(WARNING);
  }

  @Test
  void aMinimumAboveTheReplicationFactorFailsOnlyOnOlderBrokers() {
    Map<String, String> three = Map.of("min.insync.replicas", "3");

    assertThat(judge(2, 2, three, FROM_3_0)).extracting(Finding::status).containsExactly(FAILED);
    assertThat(judge(2, 2, three, FROM_3_7)).extracting(Finding::status).containsExactly(WARNING);
  }

  private static List<Finding> judge(
      int replicas, int inSync, Map<String, String> settings, BrokerProbe.Version version) {
    var partition =
        new TopicPartitionInfo(
            0,
            inSync == 0 ? null : BROKERS.get(0),
            BROKERS.subList(0, replicas),
            BROKERS.subList(0, inSync));
    return Replication.judge(
        new ClusterView.Present(new TopicDescription("t", false, List.of(partition)), settings),
        new Reachability(List.of(), BROKERS, BROKERS.size(), version, List.of()),
        new KafkaTools(new Cluster(Map.of(Cluster.SERVERS, "a:9092"))));
  }
}
