package io.leafcast.enrich.flink.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.run.EnrichJob;
import io.leafcast.history.RandomEvents;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.kafka.internal.topics.TopicLimits;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.InstantiationUtil;
import org.junit.jupiter.api.Test;

class EnrichPipelineTest {
  private final OperatorSetup setup =
      new OperatorSetup(
          new EnrichJob(
              Deployment.of(
                  new Cluster(Map.of(Cluster.SERVERS, "unused:9092", "ssl.key.password", "secret")),
                  "a"),
              "app",
              null,
              List.of(RandomEvents.definition(true, "card"))),
          TopicLimits.UNKNOWN,
          null,
          "");

  @Test
  void theOperatorsKeepTheIdsThatCheckpointsHold() {
    var env = new StreamExecutionEnvironment();
    var origin = new HistoryPlan.Origin(1, "app", "a.events", "id", List.of(0L));
    EnrichPipeline.add(env, setup, new HistoryPlan(1, origin, 1, List.of()));

    assertThat(
            env.getTransformations().stream()
                .flatMap(step -> step.getTransitivePredecessors().stream())
                .map(step -> step.getUid())
                .filter(Objects::nonNull)
                .distinct())
        .containsExactlyInAnyOrder(
            "leafcast-history-source",
            "leafcast-history-routers",
            "leafcast-history-shards",
            "leafcast-history-assemblers");
  }

  @Test
  void theSettingsReachAWorkerAndShowNoSecret() throws Exception {
    OperatorSetup shipped = InstantiationUtil.clone(setup);

    assertThat(shipped.job().deployment()).isEqualTo(setup.job().deployment());
    assertThat(shipped.toString()).contains("a.events into a.enriched").doesNotContain("secret");
  }

  @Test
  void slotsHaveKeysOfTheirOwnAndSpreadEvenly() {
    assertThat(IntStream.range(0, 300).map(SlotOperator::keyOf)).doesNotHaveDuplicates();
    assertThat(
            IntStream.range(0, 8)
                .map(
                    slot ->
                        KeyGroupRangeAssignment.assignKeyToParallelOperator(
                            SlotOperator.keyOf(slot), SlotOperator.KEY_GROUPS, 4)))
        .containsExactlyInAnyOrder(0, 0, 1, 1, 2, 2, 3, 3);
  }
}
