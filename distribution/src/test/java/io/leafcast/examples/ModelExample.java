package io.leafcast.examples;

import io.leafcast.history.History;
import io.leafcast.model.Model;
import io.leafcast.model.Prediction;
import io.leafcast.trainer.Trainer;
import io.leafcast.trainer.TrainingOptions;
import io.leafcast.trainer.TrainingResult;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Examples of docs/java-api.md. */
public final class ModelExample {
  private ModelExample() {}

  public static void train(Path data, Path file) {
    TrainingResult result =
        Trainer.train(List.of(data), TrainingOptions.forLabel("clicked").depth(5));
    result.model().save(file);
  }

  public static Prediction scoreWithHistory(Model model, Map<String, ?> payment) {
    History history = History.of(model);
    Prediction prediction = model.newScorer().score(history.enrich(payment));
    return prediction;
  }
}
