package io.leafcast.trainer.internal.trees;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.ProgressListener;
import io.leafcast.data.internal.open.Tables;
import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.importer.internal.files.SourceJson;
import io.leafcast.importer.internal.xgboost.XgboostJson;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.definition.Tree;
import io.leafcast.model.internal.kernel.CompiledModel;
import io.leafcast.model.internal.kernel.RowScorer;
import io.leafcast.trainer.Flags;
import io.leafcast.trainer.internal.dataset.Dataset;
import io.leafcast.trainer.internal.dataset.DatasetReader;
import io.leafcast.trainer.internal.dataset.TrainingInput;
import io.leafcast.trainer.internal.examples.Example;
import io.leafcast.trainer.internal.examples.Examples;
import io.leafcast.trainer.internal.examples.Fold;
import io.leafcast.trainer.internal.examples.SlotBuffer;
import io.leafcast.trainer.internal.features.FeaturePlan;
import io.leafcast.trainer.internal.features.FeaturePlanner;
import io.leafcast.trainer.internal.features.TargetEncoding;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ml.dmlc.xgboost4j.java.Booster;
import ml.dmlc.xgboost4j.java.DMatrix;
import ml.dmlc.xgboost4j.java.XGBoost;
import ml.dmlc.xgboost4j.java.XGBoostError;

/** Trains on a file, and holds the converted forest against XGBoost's own predictions. */
final class LeafAgreement {
  private static final double[] ODD_NUMBERS = {
    0,
    -0.0,
    Double.NaN,
    Double.POSITIVE_INFINITY,
    Double.NEGATIVE_INFINITY,
    Double.MAX_VALUE,
    -Double.MAX_VALUE,
    Double.MIN_VALUE,
    Float.MAX_VALUE,
    -Float.MAX_VALUE
  };

  final Forest forest;

  private final FeaturePlan plan;
  private final byte[] json;
  private final RowScorer scorer;
  private final List<double[]> rows = new ArrayList<>();
  private final List<double[]> fitted = new ArrayList<>();

  LeafAgreement(Path file, String label, int rounds, String... flags) {
    Settings settings = Flags.settings(flags).with(ColumnSettings.LABEL, label);
    Dataset data =
        new DatasetReader(
                TrainingInput.local(Tables.open(file), null),
                null,
                settings,
                ProgressListener.SILENT)
            .read();
    Fold fold = data.folds().get(0);
    plan =
        TargetEncoding.add(FeaturePlanner.plan(data, settings, true), data, fold.fit(), settings);
    json =
        new LocalBoosting(settings)
            .boost(
                new TreeFitter.Task(
                    fold.fit(), fold.validation(), plan, settings, rounds, () -> {}));
    forest = XgboostJson.forest(json, plan.treeSlots(), TreeInputs.LARGEST);
    var model =
        new ModelDefinition(
            plan.features(), forest, LinearLayer.of(forest), null, 0.5, Provenance.UNKNOWN);
    scorer = new CompiledModel(model).newScorer();
    SlotBuffer buffer = plan.newBuffer();
    for (Examples part : List.of(data.training(), data.test())) {
      for (Example row : part.collect()) {
        rows.add(plan.slots(row, false, buffer).clone());
      }
    }
    // The trees saw these tables, so only with them is every split reached.
    for (Example row : fold.fit().collect()) {
      fitted.add(plan.slots(row, true, buffer).clone());
    }
  }

  /** Returns how many rows were compared. */
  int checkEveryRow() throws IOException, XGBoostError {
    check(rows);
    return rows.size();
  }

  /** Sends a row to every split, with each value that is near its edge. Returns the splits met. */
  int checkEverySplit() throws IOException, XGBoostError {
    int splits = 0;
    var probes = new ArrayList<double[]>();
    for (Tree tree : forest.trees()) {
      var reached = new BitSet();
      for (double[] row : fitted) {
        for (int node = 0; !tree.isLeaf(node); node = next(tree, node, row)) {
          if (!reached.get(node)) {
            reached.set(node);
            for (double value : values(tree, node)) {
              probes.add(row.clone());
              probes.get(probes.size() - 1)[tree.slot(node)] = value;
            }
          }
        }
      }
      assertThat(reached.cardinality()).isEqualTo(tree.leafCount() - 1);
      splits += reached.cardinality();
    }
    check(probes);
    return splits;
  }

  /** Every code, unseen and missing; or the doubles and the floats around a threshold. */
  private double[] values(Tree tree, int node) {
    if (tree.kind(node) != Tree.Kind.AT_MOST) {
      int codes = plan.features().slots().cardinality(tree.slot(node));
      return DoubleStream.concat(
              IntStream.range(0, codes).asDoubleStream(), DoubleStream.of(Double.NaN))
          .toArray();
    }
    float limit = (float) Math.nextUp(tree.threshold(node));
    DoubleStream near =
        DoubleStream.of(tree.threshold(node), limit, Math.nextDown(limit), Math.nextUp(limit))
            .flatMap(value -> DoubleStream.of(Math.nextDown(value), value, Math.nextUp(value)));
    return DoubleStream.concat(near, Arrays.stream(ODD_NUMBERS)).toArray();
  }

  private static int next(Tree tree, int node, double[] row) {
    double value = row[tree.slot(node)];
    boolean left =
        tree.kind(node) == Tree.Kind.AT_MOST
            ? value <= tree.threshold(node)
            : Arrays.binarySearch(tree.codes(node), (int) value) < 0;
    return (Double.isNaN(value) ? tree.missingLeft(node) : left)
        ? tree.left(node)
        : tree.right(node);
  }

  private void check(List<double[]> probes) throws IOException, XGBoostError {
    int[] inputs = plan.treeSlots();
    var cells = new float[probes.size() * inputs.length];
    for (int cell = 0; cell < cells.length; cell++) {
      float value = (float) probes.get(cell / inputs.length)[inputs[cell % inputs.length]];
      // XGBoost gets the numbers as it did in training, and the forest gets them as they are.
      cells[cell] = Math.max(-TreeInputs.LARGEST, Math.min(TreeInputs.LARGEST, value));
    }
    int trees = forest.trees().size();
    JsonNode source = SourceJson.parse(json).findValue("trees");
    int rounds = trees / SourceJson.parse(json).findValue("num_parallel_tree").asInt();
    Booster booster = XGBoost.loadModel(json);
    booster.setParam("nthread", 1);

    float[][] margins =
        booster.inplace_predict(
            cells,
            probes.size(),
            inputs.length,
            Float.NaN,
            new int[] {0, rounds},
            Booster.PredictionType.kMargin,
            null);
    var matrix = new DMatrix(cells, probes.size(), inputs.length, Float.NaN);
    float[][] nodes = booster.predictLeaf(matrix, trees);
    matrix.dispose();
    booster.dispose();

    List<List<Integer>> leafNodes =
        IntStream.range(0, trees)
            .mapToObj(tree -> leafNodes(source.get(tree), 0).toList())
            .toList();
    for (int row = 0; row < probes.size(); row++) {
      scorer.score(probes.get(row));
      for (int tree = 0; tree < trees; tree++) {
        if (leafNodes.get(tree).get(scorer.leaves()[tree]) != (int) nodes[row][tree]) {
          throw new AssertionError(
              "tree " + tree + " disagrees on " + Arrays.toString(probes.get(row)));
        }
      }
      assertThat(scorer.treeMargin()).isCloseTo(margins[row][0], within(2e-5));
    }
  }

  /** XGBoost's node ids of the leaves in preorder, with a split below all inputs mirrored. */
  private static Stream<Integer> leafNodes(JsonNode tree, int node) {
    int left = tree.get("left_children").get(node).asInt();
    int right = tree.get("right_children").get(node).asInt();
    if (left < 0) {
      return Stream.of(node);
    }
    return tree.get("split_conditions").get(node).floatValue() <= -TreeInputs.LARGEST
        ? Stream.concat(leafNodes(tree, right), leafNodes(tree, left))
        : Stream.concat(leafNodes(tree, left), leafNodes(tree, right));
  }
}
