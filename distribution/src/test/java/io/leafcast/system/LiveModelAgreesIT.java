package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.model.Model;
import io.leafcast.model.Prediction;
import io.leafcast.model.internal.definition.RandomModels;
import io.leafcast.modeltopic.FollowOptions;
import io.leafcast.modeltopic.LiveModel;
import io.leafcast.modeltopic.ModelTopic;
import io.leafcast.modeltopic.Rollout;
import io.leafcast.modeltopic.SelectedModel;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** A request handler and the stream give one answer for one key and time. */
@Timeout(300)
class LiveModelAgreesIT extends OnABroker {
  @Test
  void throughASwapACanaryAndARollback() throws Exception {
    site.publish();
    try (ModelTopic topic = ModelTopic.open(site.name, site.cluster.settings())) {
      site.sendDuring(
          () -> {
            topic.publish(new Model(RandomModels.of(7, 20, 5)));
            topic.publish(new Model(RandomModels.of(8, 20, 5)), Rollout.canary(40));
            topic.rollBack();
          });
    }
    site.scoreAll("kafka-streams");
    Map<String, JsonNode> scores = site.scores(site.topics.scores());
    FollowOptions patient = FollowOptions.defaults().requestTimeout(Child.PATIENCE);
    var versions = new HashSet<Integer>();

    try (LiveModel live = LiveModel.follow(site.name, site.cluster.settings(), patient)) {
      for (ConsumerRecord<byte[], byte[]> event : site.read(site.topics.events())) {
        String id = event.topic() + "-" + event.partition() + "-" + event.offset();
        SelectedModel selected = live.select(id, Instant.ofEpochMilli(event.timestamp()));
        @SuppressWarnings("unchecked")
        Prediction prediction =
            selected.model().newScorer().score(Commands.JSON.readValue(event.value(), Map.class));

        JsonNode score = scores.get(id);
        assertThat(List.of(selected.version(), selected.release(), prediction.probability()))
            .isEqualTo(
                List.of(
                    score.get("version").asInt(),
                    score.get("release").asInt(),
                    score.get("probability").asDouble()));
        assertThat(score.get("flags")).isEqualTo(Commands.JSON.valueToTree(selected.flags()));
        versions.add(selected.version());
      }
    }

    assertThat(versions).containsExactlyInAnyOrder(1, 2, 3);
  }
}
