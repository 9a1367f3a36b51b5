package io.leafcast.examples;

import io.leafcast.model.Model;
import io.leafcast.modeltopic.ModelTopic;
import io.leafcast.pipeline.Pipeline;
import io.leafcast.pipeline.PipelineOptions;
import io.leafcast.scorer.ScorerSettings;
import io.leafcast.serve.ScoreServer;
import io.leafcast.serve.ServeOptions;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;

/** The example of docs/java-api.md. */
public final class PipelineExample {
  private PipelineExample() {}

  public static Pipeline start(String name, Map<String, String> kafka, Model model, Path stateDir)
      throws InterruptedException {
    try (ModelTopic topic = ModelTopic.open(name, kafka)) {
      topic.changeSettings(old -> old.withIdField("id").withLabelWait(Duration.ofDays(60)));
    }
    PipelineOptions options = PipelineOptions.in(stateDir).firstModel(model).port(0);
    Pipeline pipeline = Pipeline.start(ScorerSettings.of(name, kafka), options);
    return pipeline;
  }

  public static ScoreServer serve(String name, Map<String, String> kafka, String token) {
    ServeOptions options = ServeOptions.onPort(0).token(token).timeout(Duration.ofSeconds(10));
    ScoreServer server = ScoreServer.start(ScorerSettings.of(name, kafka), options);
    return server;
  }
}
