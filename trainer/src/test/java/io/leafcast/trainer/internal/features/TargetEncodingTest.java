package io.leafcast.trainer.internal.features;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.ProgressListener;
import io.leafcast.data.internal.open.Tables;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.shards.Shards;
import io.leafcast.history.internal.files.HistorySettings;
import io.leafcast.trainer.Flags;
import io.leafcast.trainer.GeneratedRows;
import io.leafcast.trainer.internal.dataset.Dataset;
import io.leafcast.trainer.internal.dataset.DatasetReader;
import io.leafcast.trainer.internal.dataset.SplitSettings;
import io.leafcast.trainer.internal.dataset.TrainingInput;
import io.leafcast.trainer.internal.examples.Example;
import io.leafcast.trainer.internal.examples.Examples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class TargetEncodingTest {
  private static final List<String> SPLITS =
      List.of(
          "--ignore=t,user",
          "--group=user --ignore=t",
          "--time-column=t --ignore=user",
          "--time-column=t --group=user",
          "--time-column=t --ignore=user --time-format=t=epoch-seconds --label-delay=2m");

  /** The labels of the row, of its group and of its future change, and their class weights too. */
  @Property(tries = 24, seed = "1")
  void noFeatureOfARowDependsOnALabelThatANewRowCouldNotKnow(@ForAll long seed) throws IOException {
    var random = new Random(seed);
    Settings settings =
        Flags.settings(
            ("--label=y --weight=w " + SPLITS.get(random.nextInt(SPLITS.size()))).split(" "));
    Dataset data = load(random, settings);
    FeaturePlan plan =
        Crosses.add(
            FeaturePlanner.plan(data, settings, true), List.of(new int[] {0, 1}), data.training());
    List<Example> rows = data.training().collect();
    Example own = rows.get(rows.size() / 2 + random.nextInt(rows.size() / 2));
    boolean isByTime = settings.has(SplitSettings.TIME_COLUMN);
    long delay = settings.find(HistorySettings.LABEL_DELAY).orElse(0L) / 1000;
    Predicate<Example> unknown =
        row -> row.group() == own.group() || (isByTime && row.index() > own.index() - delay);

    double[] before = slots(plan, data, row -> false, own, settings);

    assertThat(slots(plan, data, row -> row.index() == own.index(), own, settings))
        .isEqualTo(before);
    assertThat(slots(plan, data, unknown, own, settings)).isEqualTo(before);
    assertThat(slots(plan, data, unknown.negate(), own, settings)).isNotEqualTo(before);
  }

  private static Dataset load(Random random, Settings settings) throws IOException {
    Path file = Files.createTempFile("leafcast", ".csv");
    try {
      GeneratedRows.write(
          file,
          "site,device,t,user,w,y",
          800,
          row -> {
            int label = random.nextInt(3) / 2;
            int user = random.nextInt(150);
            return "s%d,d%d,%d,u%d,%d,%d"
                .formatted(
                    random.nextInt(90), user, 1_700_000_000 + row, user, 1 + 4 * label, label);
          });
      return new DatasetReader(
              TrainingInput.local(Tables.open(file), null), null, settings, ProgressListener.SILENT)
          .read();
    } finally {
      Files.delete(file);
    }
  }

  private static double[] slots(
      FeaturePlan plan, Dataset data, Predicate<Example> flips, Example own, Settings settings) {
    List<Example> rows = data.training().collect();
    UnaryOperator<Example> changed =
        row ->
            flips.test(row)
                ? new Example(
                    row.index(),
                    !row.positive(),
                    row.weight() * (row.positive() ? 0.2 : 5),
                    row.group(),
                    row.time(),
                    row.period(),
                    row.foldPosition(),
                    row.values(),
                    null,
                    0)
                : row;
    FeaturePlan encoded =
        TargetEncoding.add(
            plan,
            data,
            new Examples(Shards.of(rows.stream().map(changed).toList()), rows.size(), 0, 0, 0),
            settings);
    assertThat(encoded.encoding().slotsByCategory()).hasSize(3);
    return encoded.slots(changed.apply(own), true, encoded.newBuffer());
  }
}
