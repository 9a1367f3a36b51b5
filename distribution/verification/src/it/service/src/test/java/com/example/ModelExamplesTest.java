package com.example;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.leafcast.data.Rows;
import io.leafcast.importer.ImportOptions;
import io.leafcast.importer.ModelImporter;
import io.leafcast.model.BoundScorer;
import io.leafcast.model.ColumnBinding;
import io.leafcast.model.Model;
import io.leafcast.model.ModelColumn;
import io.leafcast.model.ModelQuality;
import io.leafcast.model.Prediction;
import io.leafcast.model.Reason;
import io.leafcast.model.RowBlock;
import io.leafcast.model.Scorer;
import io.leafcast.report.EvaluationResult;
import io.leafcast.report.Evaluator;
import io.leafcast.testkit.TestModels;
import io.leafcast.trainer.Trainer;
import io.leafcast.trainer.TrainingOptions;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The examples of docs/java-api.md that need no Kafka. */
class ModelExamplesTest {
  private static final Map<String, ?> YOUNG_ON_A_PHONE = Map.of("device", "phone", "age", 31);

  private final Model model = TestModels.clicks();

  @Test
  void loadsAndDescribesAModel() throws IOException {
    try (InputStream in = new ByteArrayInputStream(TestModels.clicks().toBytes())) {
      Model model = Model.fromStream(in);
      List<ModelColumn> columns = model.describeColumns();
      Optional<ModelQuality> quality = model.provenance().quality();

      assertEquals(ModelColumn.Kind.NUMBER, columns.get(1).kind());
      assertTrue(quality.isEmpty());
    }
  }

  @Test
  void scoresAMap() {
    Scorer scorer = model.newScorer();
    Prediction prediction = scorer.score(Map.of("device", "phone", "age", 31));
    List<Reason> reasons = scorer.explain(Map.of("device", "phone", "age", 31), 3).reasons();

    assertEquals(0.8, prediction.probability(), 1e-12);
    assertEquals(2, reasons.size());
  }

  @Test
  void scoresByIndexAndInBlocks() {
    ColumnBinding binding = model.bind(List.of("device", "age"));
    BoundScorer scorer = binding.newScorer();

    scorer.newRow().set(0, "phone").set(1, 31);
    double probability = scorer.score();
    int firstLeaf = scorer.leaf(0);

    RowBlock block = binding.newBlock();
    block.addRow().set(0, "phone").set(1, 31);
    block.addRow().set(0, "desktop").set(1, 58);
    block.score();
    double second = block.probability(1);
    block.clear();

    assertEquals(model.newScorer().score(YOUNG_ON_A_PHONE).probability(), probability);
    assertEquals(0, firstLeaf);
    assertEquals(0.1, second, 1e-12);
  }

  @Test
  void trainsAndEvaluates() {
    List<Map<String, Object>> clicks = Clicks.generate(1, 2000);
    List<Map<String, Object>> laterClicks = Clicks.generate(2, 1000);

    TrainingOptions options = TrainingOptions.forLabel("clicked").depth(4);
    Model model = Trainer.train(Rows.ofMaps(clicks), options).model();
    EvaluationResult result = Evaluator.evaluate(model, Rows.ofMaps(laterClicks));
    double auc = result.quality().auc();

    assertTrue(auc > 0.7, result.toString());
  }

  @Test
  void importsAModel(@TempDir Path folder) throws IOException {
    Path source =
        Files.writeString(
            folder.resolve("lightgbm.txt"),
            """
            tree
            version=v4
            num_class=1
            max_feature_idx=1
            objective=binary sigmoid:1
            feature_names=Column_0 Column_1
            feature_infos=[0:99] [0:99]

            Tree=0
            num_leaves=2
            split_feature=0
            threshold=35
            decision_type=2
            left_child=-1
            right_child=-2
            leaf_value=1 -1

            end of trees
            """);

    ImportOptions names = ImportOptions.defaults().featureNames(List.of("age", "visits"));
    Model imported = ModelImporter.convert(source, names);

    assertEquals(1, imported.newScorer().score(Map.of("age", 31)).margin());
  }
}
