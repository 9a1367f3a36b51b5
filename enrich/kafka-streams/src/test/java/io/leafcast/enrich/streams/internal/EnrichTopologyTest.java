package io.leafcast.enrich.streams.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.enrich.internal.plan.HistoryPlan;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.kafka.streams.StreamsBuilder;
import org.junit.jupiter.api.Test;

/** Kafka Streams finds stored state by these names. */
class EnrichTopologyTest {
  private static List<String> storesAndTopics(int shards) {
    var builder = new StreamsBuilder();
    var origin = new HistoryPlan.Origin(1, "app", "events", "id", List.of(0L, 0L));
    var plan = new HistoryPlan(1, origin, shards, List.of());
    new EnrichTopology(
            builder,
            plan,
            context -> {
              throw new AssertionError("no processor runs");
            },
            Map.of())
        .add(builder.stream("events"));
    return Pattern.compile("(stores|topics): \\[([^]]+)]")
        .matcher(builder.build().describe().toString())
        .results()
        .map(name -> name.group(2))
        .toList();
  }

  @Test
  void aPlanWithNoShuffleHasOneStoreAndNoTopicOfItsOwn() {
    assertThat(storesAndTopics(0)).containsExactlyInAnyOrder("events", "leafcast-history-router");
  }

  @Test
  void aShuffledPlanKeepsTheReleasedNames() {
    assertThat(storesAndTopics(2))
        .containsExactlyInAnyOrder(
            "events",
            "leafcast-history-router",
            "leafcast-history-updates-repartition",
            "leafcast-history-shard",
            "leafcast-history-answers-repartition",
            "leafcast-history-assembler");
  }
}
