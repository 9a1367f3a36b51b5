package io.leafcast.importer.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.microsoft.ml.lightgbm.PredictionType;
import io.github.metarank.lightgbm4j.LGBMBooster;
import io.github.metarank.lightgbm4j.LGBMDataset;
import io.github.metarank.lightgbm4j.LGBMException;
import io.leafcast.model.Model;
import io.leafcast.model.Prediction;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Holds imported models against LightGBM itself. */
class LightGbmImportTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "1, objective=binary",
    "2, objective=cross_entropy",
    "3, objective=binary zero_as_missing=true",
    "4, objective=binary use_missing=false",
    "5, objective=binary sigmoid=0.7",
    "6, objective=binary boosting=dart drop_rate=0.5 skip_drop=0",
    "7, objective=binary boosting=rf bagging_fraction=0.6 bagging_freq=1",
    "8, objective=binary min_gain_to_split=1e9"
  })
  void givesLightGbmsLeavesAndProbabilities(long seed, String given)
      throws IOException, LGBMException {
    var rows = new RandomRows(seed);
    String parameters =
        given
            + " categorical_feature=3,4 min_data_in_leaf=5 min_data_per_group=5 cat_smooth=1"
            + " num_leaves=20 num_threads=1 verbosity=-1 seed="
            + seed;
    try (var data =
        LGBMDataset.createFromMat(
            rows.cells, RandomRows.ROWS, RandomRows.WIDTH, true, parameters, null)) {
      data.setField("label", rows.labels);
      try (var booster = LGBMBooster.create(data, parameters)) {
        for (int round = 0; round < 8; round++) {
          booster.updateOneIter();
        }
        String text = booster.saveModelToString(0, 0, LGBMBooster.FeatureImportanceType.GAIN);

        Model model = new Imports().model(Files.writeString(folder.resolve("model.txt"), text));

        List<double[]> probes = rows.probes(model);
        double[] cells = probes.stream().flatMapToDouble(DoubleStream::of).toArray();
        double[] probabilities =
            booster.predictForMat(
                cells,
                probes.size(),
                RandomRows.WIDTH,
                true,
                PredictionType.C_API_PREDICT_NORMAL,
                "num_threads=1");
        double[] found =
            booster.predictForMat(
                cells,
                probes.size(),
                RandomRows.WIDTH,
                true,
                PredictionType.C_API_PREDICT_LEAF_INDEX,
                "num_threads=1");
        List<List<Integer>> leaves = leavesInPreorder(text);
        for (int row = 0; row < probes.size(); row++) {
          Prediction ours = Imports.score(model, probes.get(row));
          int first = row * leaves.size();
          assertThat(ours.leaves())
              .as(Arrays.toString(probes.get(row)))
              .isEqualTo(
                  IntStream.range(0, leaves.size())
                      .map(tree -> leaves.get(tree).indexOf((int) found[first + tree]))
                      .toArray());
          assertThat(ours.probability()).isCloseTo(probabilities[row], within(1e-12));
        }
      }
    }
  }

  /** For each tree, LightGBM's numbers of its leaves. */
  static List<List<Integer>> leavesInPreorder(String text) {
    return Pattern.compile("left_child=(.*)\\Rright_child=(.*)")
        .matcher(text)
        .results()
        .map(
            tree ->
                RandomRows.preorder(
                        tree.group(1).isEmpty() ? ~0 : 0,
                        node ->
                            node < 0
                                ? List.of()
                                : Stream.of(1, 2)
                                    .map(side -> Integer.valueOf(tree.group(side).split(" ")[node]))
                                    .toList())
                    .stream()
                    .map(leaf -> ~leaf)
                    .toList())
        .toList();
  }
}
