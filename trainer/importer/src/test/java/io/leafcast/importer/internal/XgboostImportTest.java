package io.leafcast.importer.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.leafcast.importer.internal.files.SourceJson;
import io.leafcast.model.Model;
import io.leafcast.model.Prediction;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ml.dmlc.xgboost4j.java.Booster;
import ml.dmlc.xgboost4j.java.DMatrix;
import ml.dmlc.xgboost4j.java.XGBoost;
import ml.dmlc.xgboost4j.java.XGBoostError;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Holds imported models against XGBoost itself. */
class XgboostImportTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "1, json, tree_method=hist",
    "2, ubj, tree_method=hist max_cat_to_onehot=1",
    "3, ubj, tree_method=approx gamma=2",
    "4, json, booster=dart rate_drop=0.3",
    "5, ubj, num_parallel_tree=3 subsample=0.7",
    "6, json, objective=binary:logitraw base_score=0.3",
    "7, json, objective=reg:logistic grow_policy=lossguide max_leaves=9",
    "8, ubj, missing=-999",
    "9, json, missing=0",
    "10, json, tree_method=exact gamma=3"
  })
  void givesXgboostsLeavesAndProbabilities(long seed, String format, String given)
      throws IOException, XGBoostError {
    var parameters =
        new HashMap<String, Object>(
            Map.of(
                "objective",
                "binary:logistic",
                "max_depth",
                5,
                "nthread",
                1,
                "seed",
                seed,
                "verbosity",
                0));
    Stream.of(given.split(" "))
        .forEach(pair -> parameters.put(pair.split("=")[0], pair.split("=")[1]));
    float missing =
        Float.parseFloat(
            String.valueOf(Objects.requireNonNullElse(parameters.remove("missing"), "NaN")));
    var rows = new RandomRows(seed);
    var matrix =
        new DMatrix(
            floats(DoubleStream.of(rows.cells)), RandomRows.ROWS, RandomRows.WIDTH, missing);
    matrix.setLabel(rows.labels);
    if (!given.contains("exact")) {
      matrix.setFeatureTypes(new String[] {"q", "q", "q", "c", "c"});
    }
    Booster booster = XGBoost.train(matrix, parameters, 8, Map.of(), null, null);
    Path file = Files.write(folder.resolve("model"), booster.toByteArray(format));

    Model model =
        Float.isNaN(missing)
            ? new Imports().model(file)
            : new Imports().model(file, "--missing=" + missing);

    List<double[]> probes = rows.probes(model);
    // A DMatrix refuses infinity, for which the largest float stands in.
    float[] cells =
        floats(
            probes.stream()
                .flatMapToDouble(DoubleStream::of)
                .map(cell -> Math.max(-Float.MAX_VALUE, Math.min(Float.MAX_VALUE, cell))));
    var probed = new DMatrix(cells, probes.size(), RandomRows.WIDTH, missing);
    float[][] nodes = booster.predictLeaf(probed, 0);
    float[][] margins = booster.predict(probed, true);
    List<List<Integer>> leaves =
        SourceJson.list(
            SourceJson.parse(booster.toByteArray("json")).findValue("trees"),
            tree ->
                RandomRows.preorder(
                    0,
                    node ->
                        Stream.of("left_children", "right_children")
                            .map(side -> tree.get(side).get(node).asInt())
                            .filter(child -> child >= 0)
                            .toList()));
    assertThat(probes).hasSizeGreaterThan(2000);
    for (int row = 0; row < probes.size(); row++) {
      Prediction ours = Imports.score(model, probes.get(row));
      float[] own = nodes[row];
      assertThat(ours.leaves())
          .as(Arrays.toString(probes.get(row)))
          .isEqualTo(
              IntStream.range(0, own.length)
                  .map(tree -> leaves.get(tree).indexOf((int) own[tree]))
                  .toArray());
      assertThat(ours.probability()).isCloseTo(1 / (1 + Math.exp(-margins[row][0])), within(1e-6));
    }
  }

  private static float[] floats(DoubleStream values) {
    double[] all = values.toArray();
    var floats = new float[all.length];
    IntStream.range(0, all.length).forEach(i -> floats[i] = (float) all[i]);
    return floats;
  }
}
