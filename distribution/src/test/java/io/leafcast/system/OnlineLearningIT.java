package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.data.PublicData;
import io.leafcast.data.internal.open.Tables;
import io.leafcast.data.internal.sample.ClickStream;
import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.Table;
import io.leafcast.learner.internal.ftrl.GateResult;
import io.leafcast.learner.internal.ftrl.OnlineTrainer;
import io.leafcast.model.Model;
import io.leafcast.model.Prediction;
import io.leafcast.model.Scorer;
import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.file.WeightsFile;
import io.leafcast.model.internal.quality.QualityAccumulator;
import io.leafcast.schemas.internal.event.FlatFields;
import io.leafcast.schemas.internal.score.Score;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Frozen, online and retrained models on the same rows. Each row is scored before it is learnt.
 *
 * <p>On the bank's calls (Moro, Cortez, Rita and Laureano) the rate of positives really does jump.
 * The learner cannot tell that from a broken feed, so with its defaults it releases nothing there.
 */
@Tag("slow")
class OnlineLearningIT {
  private static final int TRAINED_ON = 20_000;
  private static final int STREAMED = 100_000;

  @TempDir static Path folder;
  private static Model frozen;

  @BeforeAll
  static void trainBeforeTheDrift() {
    frozen = train(clicks(1, TRAINED_ON, false), ClickStream.LABEL);
  }

  private static Path clicks(long seed, int rows, boolean drifted) {
    Path file = folder.resolve(seed + ".csv");
    ClickStream.write(file, seed, rows, drifted);
    return file;
  }

  private static Model train(Path data, String label) {
    Path file = folder.resolve("model");
    Commands.run("train", data, "--label", label, "--out", file, "--depth", 4);
    return Model.load(file);
  }

  /**
   * The NE of what is served: the live weights, which a learner, if there is one, replaces as it
   * would.
   */
  private static double served(
      Model start, Path data, OnlineTrainer.Settings settings, boolean withFeatures) {
    ModelDefinition base = start.definition();
    OnlineTrainer lesson =
        settings == null
            ? null
            : new OnlineTrainer(start.compiled(), settings, base.provenance().baseRate());
    LinearLayer live = base.linear();
    Scorer scorer = start.newScorer();
    var quality = new QualityAccumulator();
    Table table = Tables.open(data);
    try (Cursor rows = table.rows()) {
      while (rows.next()) {
        var fields = new FlatFields();
        for (int column = 0; column < table.columns().size(); column++) {
          fields.put(table.columns().get(column), rows.row().cell(column));
        }
        Prediction prediction = scorer.score(fields.values());
        var example = new Score();
        example.leaves = prediction.leaves();
        example.margin = prediction.margin();
        example.label = base.label().read((String) fields.values().get(base.label().column()));
        example.weight = 1;
        example.features = withFeatures ? fields : null;
        quality.add(example.margin, example.label == 1, 1);
        Optional<GateResult> better =
            lesson == null
                ? Optional.empty()
                : lesson.learn(example, live, live).filter(GateResult::passed);
        if (better.isPresent()) {
          live = better.get().layer();
          scorer =
              new Model(WeightsFile.read(WeightsFile.write(live, 0), base, "the release"))
                  .newScorer();
        }
      }
    }
    return quality.figures(Double.NaN).normalizedEntropy();
  }

  /** Frozen, then online without and with features. */
  private static double[] compare(
      String name, Model start, Path data, OnlineTrainer.Settings settings) {
    double[] entropies = {
      served(start, data, null, false),
      served(start, data, settings, false),
      served(start, data, settings, true)
    };
    System.out.println(
        "NE on " + name + ": frozen, online, online with features " + Arrays.toString(entropies));
    return entropies;
  }

  @Test
  void afterADriftItRecoversHalfOfWhatRetrainingDoes() {
    Path stream = clicks(2, STREAMED, true);
    double retrained =
        served(train(clicks(3, TRAINED_ON, true), ClickStream.LABEL), stream, null, false);
    System.out.println("NE after the drift, retrained: " + retrained);
    double[] entropies =
        compare("the drifted clicks", frozen, stream, OnlineTrainer.Settings.DEFAULTS);

    assertThat(entropies[0]).isGreaterThan(retrained + 0.05);
    assertThat(Math.max(entropies[1], entropies[2])).isLessThan((entropies[0] + retrained) / 2);
  }

  @Test
  void withNoDriftItDoesNoHarm() {
    double[] entropies =
        compare(
            "steady clicks", frozen, clicks(4, STREAMED, false), OnlineTrainer.Settings.DEFAULTS);

    assertThat(Math.max(entropies[1], entropies[2])).isLessThan(1.002 * entropies[0]);
  }

  @Test
  void onTheBanksCallsItHoldsBackAndWithAWideToleranceBeatsAFrozenModel() throws IOException {
    List<String> lines = Files.readAllLines(PublicData.file("bank/bank-full.csv"));
    int half = lines.size() / 2;
    Path first = Files.write(folder.resolve("first.csv"), lines.subList(0, half));
    Path second =
        Files.write(
            folder.resolve("second.csv"),
            Stream.concat(Stream.of(lines.get(0)), lines.stream().skip(half)).toList());
    Model model = train(first, "y");
    OnlineTrainer.Settings usual = OnlineTrainer.Settings.DEFAULTS;

    double[] guarded = compare("the bank, --every 1000", model, second, usual.withEvery(1000));
    double[] free =
        compare(
            "the bank, --every 1000 --rate-change 20 --calibration-tolerance 0.5",
            model,
            second,
            new OnlineTrainer.Settings(1000, usual.learningRate(), 20, 0.5));

    // Its rate of positives moves too fast for any frozen weights to stay within 5%.
    assertThat(guarded).containsOnly(guarded[0]);
    assertThat(DoubleStream.of(free[1], free[2])).allMatch(online -> online < guarded[0]);
  }
}
