package com.example;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.leafcast.LeafcastException;
import io.leafcast.data.Rows;
import io.leafcast.model.Model;
import io.leafcast.modeltopic.LiveModel;
import io.leafcast.modeltopic.LiveScore;
import io.leafcast.modeltopic.ModelTopic;
import io.leafcast.modeltopic.Rollout;
import io.leafcast.report.Evaluator;
import io.leafcast.testkit.TestBroker;
import io.leafcast.testkit.TestModels;
import io.leafcast.trainer.Trainer;
import io.leafcast.trainer.TrainingOptions;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** The examples of docs/java-api.md that use Kafka. */
class ServiceExamplesTest {
  @AutoClose static final TestBroker KAFKA = TestBroker.start();

  @Test
  void aHandlerSeesTheSwap() {
    try (ModelTopic topic = ModelTopic.open("swap", KAFKA.settings())) {
      topic.publish(TestModels.constant(0.2, "amount"));
      try (LiveModel live = LiveModel.follow("swap", KAFKA.settings())) {
        topic.publish(TestModels.constant(0.9, "amount"));
        assertEquals(0.9, live.score("card-1", Map.of("amount", 12)).probability(), 1e-9);
      }
    }
  }

  @Test
  void trainsPublishesFollowsAndScores() {
    Map<String, String> kafka = KAFKA.settings();
    Model weak = train(TrainingOptions.forLabel("clicked").ignore(List.of("age")));
    Model model = train(TrainingOptions.forLabel("clicked"));
    Rows today = Rows.ofMaps(Clicks.generate(2, 1000));
    try (ModelTopic topic = ModelTopic.open("clicks", kafka)) {
      topic.publish(weak);
    }

    try (LiveModel live = LiveModel.follow("clicks", kafka)) {
      assertEquals(1, live.select("user-17").version());

      release(model, today, kafka);
      assertThrows(LeafcastException.class, () -> release(weak, today, kafka));

      LiveScore score = live.score("user-17", Map.of("device", "phone", "age", 31));
      double probability = score.probability();
      int version = score.version();

      assertEquals(2, version);
      assertEquals(
          model.newScorer().score(Map.of("device", "phone", "age", 31)).probability(), probability);
    }
  }

  private static Model train(TrainingOptions options) {
    return Trainer.train(Rows.ofMaps(Clicks.generate(1, 2000)), options.depth(3)).model();
  }

  private static void release(Model model, Rows today, Map<String, String> kafka) {
    try (ModelTopic topic = ModelTopic.open("clicks", kafka)) {
      int version = topic.publish(model, Rollout.canary(10).gatedBy(Evaluator.noWorseOn(today)));
      topic.promote(version);
    }
  }
}
