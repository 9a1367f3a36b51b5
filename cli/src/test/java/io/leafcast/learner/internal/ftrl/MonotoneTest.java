package io.leafcast.learner.internal.ftrl;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.model.Model;
import io.leafcast.model.Prediction;
import io.leafcast.model.Scorer;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.math.Logistic;
import io.leafcast.schemas.internal.event.FlatFields;
import io.leafcast.schemas.internal.score.Score;
import io.leafcast.trainer.Trainer;
import io.leafcast.trainer.TrainingOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Sweeps the constrained columns of trained and learnt models over random rows. */
class MonotoneTest {
  @TempDir Path folder;

  private final Random random = new Random(1);

  private Map<String, Object> row() {
    return new HashMap<>(
        Map.of(
            "amount",
            random.nextInt(300),
            "tenure",
            random.nextInt(60),
            "age",
            random.nextInt(70),
            "shop",
            "s" + random.nextInt(40)));
  }

  /**
   * With {@code turn} 1, the risk rises with the amount and falls with the tenure, but in waves.
   */
  private int label(Map<String, Object> row, int turn) {
    int amount = (int) row.get("amount");
    int tenure = (int) row.get("tenure");
    double margin =
        turn * (amount / 100.0 - tenure / 20.0)
            + Math.sin(amount / 15.0)
            + Math.sin(tenure / 4.0) * ((int) row.get("age") - 35) / 35;
    return random.nextDouble() < Logistic.probability(margin + row.get("shop").hashCode() % 3 - 1)
        ? 1
        : 0;
  }

  @ParameterizedTest
  @ValueSource(strings = {"low", "normal", "high"})
  void theProbabilityNeverMovesTheWrongWayEvenAfterLearningTheOpposite(String effort)
      throws IOException {
    Stream<String> lines =
        Stream.generate(this::row)
            .limit(1200)
            .map(
                row ->
                    "%s,%s,%s,%s,%d"
                        .formatted(
                            row.get("amount"),
                            row.get("tenure"),
                            row.get("age"),
                            row.get("shop"),
                            label(row, 1)));
    Path file =
        Files.write(
            folder.resolve("t.csv"),
            Stream.concat(Stream.of("amount,tenure,age,shop,y"), lines).toList());
    Model model =
        Trainer.train(
                List.of(file),
                TrainingOptions.forLabel("y")
                    .effort(effort)
                    .rounds(40)
                    .set("monotone", "amount=up", "tenure=down"))
            .model();
    ModelDefinition trained = model.definition();
    var learner = new OnlineTrainer(model.compiled(), OnlineTrainer.Settings.DEFAULTS, Double.NaN);
    Scorer scorer = model.newScorer();
    for (int i = 0; i < 5000; i++) {
      Map<String, Object> row = row();
      Prediction prediction = scorer.score(row);
      var example = new Score();
      example.leaves = prediction.leaves();
      example.margin = prediction.margin();
      example.label = label(row, -1);
      example.weight = 1;
      example.features = new FlatFields();
      row.forEach(example.features::put);
      learner.learn(example, trained.linear(), trained.linear());
    }
    var learnt =
        new Model(
            new ModelDefinition(
                trained.features(),
                trained.forest(),
                learner.layer(),
                trained.label(),
                trained.threshold(),
                trained.provenance()));

    assertThat(learner.layer().bias()).isNotEqualTo(trained.linear().bias());
    for (Model each : List.of(model, learnt)) {
      for (int i = 0; i < 50; i++) {
        assertRises(each, "amount", IntStream.range(-5, 320));
        assertRises(each, "tenure", IntStream.range(-65, 5).map(tenure -> -tenure));
      }
    }
  }

  private void assertRises(Model model, String column, IntStream values) {
    Map<String, Object> row = row();
    row.remove(List.of("amount", "tenure", "age", "shop", "none").get(random.nextInt(5)));
    Scorer scorer = model.newScorer();
    List<Double> probabilities =
        values
            .mapToObj(
                value -> {
                  row.put(column, value);
                  return scorer.score(row).probability();
                })
            .toList();
    assertThat(probabilities).as(column).isSorted();
    assertThat(probabilities.get(probabilities.size() - 1)).isGreaterThan(probabilities.get(0));
  }
}
