package io.leafcast.trainer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.leafcast.ProgressListener;
import io.leafcast.data.internal.open.Tables;
import io.leafcast.data.internal.sample.ClickStream;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.definition.QualityMetrics;
import io.leafcast.model.internal.file.ModelFile;
import io.leafcast.report.internal.evaluation.Evaluation;
import io.leafcast.trainer.internal.dataset.Dataset;
import io.leafcast.trainer.internal.dataset.DatasetReader;
import io.leafcast.trainer.internal.dataset.TrainingInput;
import io.leafcast.trainer.internal.examples.Example;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TrainerTest {
  @TempDir Path folder;

  private Path clicks(long seed, int rows, boolean drifted) {
    Path file = folder.resolve(seed + "-" + drifted + ".csv");
    ClickStream.write(file, seed, rows, drifted);
    return file;
  }

  private static TrainingOptions options() {
    return TrainingOptions.forLabel(ClickStream.LABEL);
  }

  private static QualityMetrics evaluate(Model model, Path file) {
    return Evaluation.of(model, Tables.open(file), Settings.NONE, warning -> {})
        .metrics()
        .figures()
        .get("model");
  }

  @Test
  void isAsGoodAsItsBetterHalfAndRepairsADrift() {
    Path test = clicks(3, 10_000, true);
    Model stale = Trainer.train(List.of(clicks(1, 6000, false)), options()).model();
    TrainingResult fresh =
        Trainer.train(List.of(clicks(2, 12_000, true)), options().test(List.of(test)));

    double entropy = fresh.combined().normalizedEntropy();
    assertThat(entropy)
        .isLessThan(fresh.treesAlone().normalizedEntropy() - 0.01)
        .isLessThan(fresh.linearAlone().normalizedEntropy() - 0.01)
        .isLessThan(evaluate(stale, test).normalizedEntropy() - 0.1)
        .isEqualTo(evaluate(fresh.model(), test).normalizedEntropy());
    assertThat(fresh.combined().calibration()).isCloseTo(1, within(0.06));
    assertThat(fresh.model().definition().provenance().baseRate()).isBetween(0.15, 0.25);
  }

  @Test
  void givesTheSameBytesForTheSameSeed() {
    List<Path> data = List.of(clicks(1, 1500, false));
    IntFunction<byte[]> train =
        seed -> ModelFile.write(Trainer.train(data, options().seed(seed)).model().definition());

    assertThat(train.apply(7)).isEqualTo(train.apply(7)).isNotEqualTo(train.apply(8));
  }

  @Test
  void learnsNothingFromTheHeldOutRows() throws IOException {
    Path file = clicks(1, 1500, false);
    ModelDefinition before = Trainer.train(List.of(file), options()).model().definition();
    List<String> lines = new ArrayList<>(Files.readAllLines(file));

    Dataset split =
        new DatasetReader(
                TrainingInput.local(Tables.open(file), null),
                null,
                Flags.settings("--label=" + ClickStream.LABEL),
                ProgressListener.SILENT)
            .read();
    // The split is stratified, so the labels stay.
    var other = new ClickStream(2, true);
    int label = List.of(lines.get(0).split(",")).indexOf(ClickStream.LABEL);
    for (Example row : split.test().collect()) {
      var cells = new ArrayList<>(List.of(String.join(",", other.next()).split(",", -1)));
      cells.set(label, row.positive() ? "1" : "0");
      lines.set((int) row.index() + 1, String.join(",", cells));
    }

    ModelDefinition after =
        Trainer.train(List.of(Files.write(file, lines)), options()).model().definition();

    assertThat(after.linear()).usingRecursiveComparison().isEqualTo(before.linear());
    assertThat(after.provenance().dataFingerprint())
        .isEqualTo(before.provenance().dataFingerprint());
    assertThat(after.provenance().figures()).isNotEqualTo(before.provenance().figures());
  }

  @Test
  void recordsWhatTheTrainingRowsHeld() {
    ModelDefinition model =
        Trainer.train(List.of(clicks(1, 1500, false)), options()).model().definition();
    Provenance provenance = model.provenance();

    assertThat(provenance.rows()).containsEntry("training", 1200L).containsEntry("test", 300L);
    assertThat(Arrays.stream(provenance.leafShares()).sum())
        .isCloseTo(model.forest().trees().size(), within(1e-9));
    assertThat(provenance.columns().get("age").missingShare()).isCloseTo(1 / 12.0, within(0.03));
    assertThat(provenance.columns().values())
        .hasSize(11)
        .allSatisfy(
            each ->
                assertThat(Arrays.stream(each.shares()).sum() + each.missingShare())
                    .isCloseTo(1, within(1e-9)));
  }

  /**
   * After a split by time the bias is fitted on all rows, which makes this hold just when scaling
   * and missing values are folded in rightly.
   */
  @Property(tries = 25, seed = "1")
  void predictsAsManyPositivesAsItWasShownWhateverTheColumnsHold(@ForAll long seed)
      throws IOException {
    List<List<String>> kinds =
        List.of(
            List.of("1", "2", "3", "4", "1000000", ""),
            List.of("inf", "-inf", "1e300", "-1e308", "0"),
            List.of("1e-200", "2e-200"),
            List.of("1700000000000", "1700000000001", "NA"),
            List.of("0.1"),
            List.of("inf", ""),
            List.of("a", "b", ""));
    var random = new Random(seed);
    List<List<String>> columns = random.ints(3, 0, kinds.size()).mapToObj(kinds::get).toList();
    var lines = new ArrayList<>(List.of("t,a,b,c,y"));
    for (int row = 12 + random.nextInt(150); row > 0; row--) {
      int pick = random.nextInt(60);
      boolean positive = row < 3 || (row > 5 && random.nextInt(7) < pick % 6);
      lines.add(
          row
              + ","
              + columns.stream()
                  .map(each -> each.get(pick % each.size()) + ",")
                  .collect(Collectors.joining())
              + positive);
    }
    Path file = Files.write(Files.createTempFile("leafcast", ".csv"), lines);
    try {
      TrainingResult result =
          Trainer.train(
              List.of(file),
              TrainingOptions.forLabel("y").test(List.of(file)).set("time-column", "t"));

      assertThat(result.combined().calibration()).isCloseTo(1, within(2e-3));
      assertThat(result.linearAlone().calibration()).isCloseTo(1, within(2e-3));
    } finally {
      Files.delete(file);
    }
  }
}
