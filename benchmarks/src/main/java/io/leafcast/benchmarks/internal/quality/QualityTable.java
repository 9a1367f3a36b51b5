package io.leafcast.benchmarks.internal.quality;

import static java.util.Objects.requireNonNull;

import io.leafcast.benchmarks.internal.harness.ChildJvm;
import io.leafcast.model.Model;
import io.leafcast.model.internal.quality.ModelVariant;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Normalized entropy on public data sets: each effort of the whole train command, and LightGBM. */
public final class QualityTable {
  private static final String HEADING =
      """
      | Data | LightGBM | Low | Normal | Its trees alone | Its LR alone | High | Trees | Seconds |
      |---|---|---|---|---|---|---|---|---|\
      """;

  /** LightGBM does so badly on this set that it would decide any mean. */
  private static final String OUTLIER = "amazon";

  private record Run(Model model, long seconds) {
    double entropy(ModelVariant variant) {
      return requireNonNull(model.definition().provenance().figures().get(variant.key()))
          .normalizedEntropy();
    }
  }

  private QualityTable() {}

  /** Prints the table for the sets that are in the folder of data. */
  public static void print(Path data, Path folder, Consumer<String> out) throws Exception {
    List<PublicSet> sets =
        PublicSet.ALL.stream().filter(set -> Files.exists(data.resolve(set.file()))).toList();
    out.accept(
        sets.isEmpty() ? "No public data in " + data + "; name its folder with --data" : HEADING);
    var averaged = new ArrayList<double[]>();
    for (PublicSet set : sets) {
      PublicSet.Split split = set.split(data, folder);
      List<Run> runs =
          List.of(train(set, split, "low"), train(set, split, "normal"), train(set, split, "high"));
      double[] figures = {
        LightGbmQuality.measure(split, set.settings()),
        runs.get(0).entropy(ModelVariant.COMBINED),
        runs.get(1).entropy(ModelVariant.COMBINED),
        runs.get(1).entropy(ModelVariant.TREES),
        runs.get(1).entropy(ModelVariant.LINEAR),
        runs.get(2).entropy(ModelVariant.COMBINED)
      };
      out.accept(
          "| %s | %s | %s | %s |"
              .formatted(
                  set.name(),
                  cells(DoubleStream.of(figures)),
                  ofEach(runs, run -> run.model().definition().forest().trees().size()),
                  ofEach(runs, Run::seconds)));
      if (!set.name().equals(OUTLIER)) {
        averaged.add(figures);
      }
    }
    if (!averaged.isEmpty()) {
      out.accept(
          "| Mean without %s | %s | | |"
              .formatted(
                  OUTLIER,
                  cells(
                      IntStream.range(0, averaged.get(0).length)
                          .mapToDouble(
                              column ->
                                  averaged.stream()
                                      .mapToDouble(row -> row[column])
                                      .average()
                                      .orElseThrow()))));
    }
  }

  private static Run train(PublicSet set, PublicSet.Split split, String effort) throws Exception {
    Path model = split.training().resolveSibling("quality.model");
    var args =
        new ArrayList<Object>(
            List.of(
                "train",
                split.training(),
                "--test",
                split.test(),
                "--effort",
                effort,
                "--out",
                model));
    set.settings()
        .given()
        .forEach((name, values) -> args.add("--" + name + "=" + String.join(",", values)));
    long start = System.nanoTime();
    try (ChildJvm train = ChildJvm.leafcast(List.of(), args.toArray())) {
      train.endsWithin(Duration.ofDays(1));
    }
    long seconds = Math.round((System.nanoTime() - start) / 1e9);
    return new Run(Model.load(model), seconds);
  }

  private static String cells(DoubleStream figures) {
    return figures
        .mapToObj(each -> String.format(Locale.ROOT, "%.4f", each))
        .collect(Collectors.joining(" | "));
  }

  private static String ofEach(List<Run> runs, Function<Run, Object> figure) {
    return runs.stream().map(figure).map(String::valueOf).collect(Collectors.joining(" / "));
  }
}
