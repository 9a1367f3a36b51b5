package io.leafcast.benchmarks.internal.quality;

import com.microsoft.ml.lightgbm.PredictionType;
import io.github.metarank.lightgbm4j.LGBMBooster;
import io.github.metarank.lightgbm4j.LGBMDataset;
import io.github.metarank.lightgbm4j.LGBMException;
import io.leafcast.ProgressListener;
import io.leafcast.benchmarks.internal.harness.ChildJvm;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.quality.QualityAccumulator;
import io.leafcast.trainer.internal.dataset.Dataset;
import io.leafcast.trainer.internal.dataset.DatasetReader;
import io.leafcast.trainer.internal.dataset.TrainingInput;
import io.leafcast.trainer.internal.examples.Example;
import io.leafcast.trainer.internal.examples.Examples;
import io.leafcast.trainer.internal.examples.Fold;
import io.leafcast.trainer.internal.training.LocalTraining;
import io.leafcast.trainer.internal.trees.EarlyStopping;
import io.leafcast.trainer.internal.trees.TreeSettings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * LightGBM with its defaults, native categories and a step of 0.05. Like Leafcast, it stops early
 * on a fifth of the training rows, and is then fitted on all of them with more rounds in
 * proportion.
 */
final class LightGbmQuality {
  private static final int PATIENCE = 50;
  private static final int MOST_ROUNDS = 5000;

  private final Dataset data;
  private final int width;
  private final String parameters;

  private LightGbmQuality(Dataset data) {
    this.data = data;
    List<Column> columns = data.features().columns();
    width = columns.size();
    String categories =
        IntStream.range(0, width)
            .filter(i -> columns.get(i).cardinality() > 0)
            .mapToObj(Integer::toString)
            .collect(Collectors.joining(","));
    parameters =
        "objective=binary learning_rate=0.05 verbosity=-1 deterministic=true force_col_wise=true"
            + " num_threads="
            + Runtime.getRuntime().availableProcessors()
            + (categories.isEmpty() ? "" : " categorical_feature=" + categories);
  }

  /**
   * What a whole process took, from its start and its reading of the files to the test's figure.
   */
  record Run(double entropy, double seconds) {}

  /** The JVM only reads the files, so it gets the compiler that starts fastest. */
  static Run run(PublicSet set, PublicSet.Split split) throws IOException, InterruptedException {
    ChildJvm process =
        ChildJvm.of(
            List.of("-XX:TieredStopAtLevel=1"),
            LightGbmQuality.class,
            set.name(),
            split.training(),
            split.test());
    return new Run(Double.parseDouble(process.line()), process.seconds(""));
  }

  public static void main(String[] args) throws LGBMException, IOException {
    System.out.println(
        measure(
            new PublicSet.Split(Path.of(args[1]), Path.of(args[2])),
            PublicSet.named(args[0]).settings()));
  }

  /** Returns the normalized entropy on the test rows. */
  private static double measure(PublicSet.Split split, Settings settings)
      throws LGBMException, IOException {
    LGBMBooster.loadNative();
    return new LightGbmQuality(
            new DatasetReader(
                    TrainingInput.local(
                        LocalTraining.open(List.of(split.training()), settings),
                        LocalTraining.open(List.of(split.test()), settings)),
                    null,
                    settings,
                    ProgressListener.SILENT)
                .read())
        .measure();
  }

  private double measure() throws LGBMException {
    Fold fold = data.folds().get(0);
    long rounds =
        Math.round(
            bestRounds(fold) * Math.sqrt((double) data.training().rows() / fold.fit().rows()));
    try (LGBMDataset all = matrix(data.training(), null);
        LGBMBooster booster = LGBMBooster.create(all, parameters)) {
      for (int round = 0; round < rounds; round++) {
        booster.updateOneIter();
      }
      List<Example> test = data.test().collect();
      double[] margins =
          booster.predictForMat(
              cells(test), test.size(), width, true, PredictionType.C_API_PREDICT_RAW_SCORE);
      var quality = new QualityAccumulator();
      for (int row = 0; row < margins.length; row++) {
        quality.add(margins[row], test.get(row).positive(), 1);
      }
      return quality.figures(data.baseRate()).normalizedEntropy();
    }
  }

  private int bestRounds(Fold fold) throws LGBMException {
    try (LGBMDataset fit = matrix(fold.fit(), null);
        LGBMDataset validation = matrix(fold.validation(), fit);
        LGBMBooster booster = LGBMBooster.create(fit, parameters)) {
      booster.addValidData(validation);
      var stopping = new EarlyStopping(Settings.NONE.with(TreeSettings.PATIENCE, PATIENCE));
      boolean goesOn = true;
      for (int round = 0; round < MOST_ROUNDS && goesOn; round++) {
        booster.updateOneIter();
        goesOn = stopping.goesOnAfter(booster.getEval(1)[0]);
      }
      return stopping.bestRounds();
    }
  }

  private LGBMDataset matrix(Examples examples, @Nullable LGBMDataset binnedLike)
      throws LGBMException {
    List<Example> rows = examples.collect();
    LGBMDataset matrix =
        LGBMDataset.createFromMat(cells(rows), rows.size(), width, true, parameters, binnedLike);
    var labels = new float[rows.size()];
    for (int row = 0; row < labels.length; row++) {
      labels[row] = rows.get(row).positive() ? 1 : 0;
    }
    matrix.setField("label", labels);
    return matrix;
  }

  private static double[] cells(List<Example> rows) {
    return rows.stream().flatMapToDouble(row -> DoubleStream.of(row.values())).toArray();
  }
}
