package io.leafcast.benchmarks.internal.quality;

import static java.util.Objects.requireNonNull;

import io.leafcast.benchmarks.internal.harness.ChildJvm;
import io.leafcast.benchmarks.internal.harness.Report;
import io.leafcast.model.Model;
import io.leafcast.model.internal.quality.ModelVariant;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Normalized entropy on public data sets: each effort of the whole train command, and LightGBM. */
public final class QualityTable {
  /** LightGBM does so badly on this set that it would decide any mean. */
  private static final String OUTLIER = "amazon";

  private record Run(Model model, double seconds) {
    double entropy(ModelVariant variant) {
      return requireNonNull(model.definition().provenance().figures().get(variant.key()))
          .normalizedEntropy();
    }
  }

  private QualityTable() {}

  /** Prints the table for the sets that are in the folder of data. */
  public static void print(Path launcher, Path data, Path folder, Report report) throws Exception {
    List<PublicSet> sets =
        PublicSet.ALL.stream().filter(set -> Files.exists(data.resolve(set.file()))).toList();
    if (sets.isEmpty()) {
      report.line("No public data in " + data + "; name its folder with --data");
      return;
    }
    report.table(
        "Normalized entropy; trees and seconds at low, normal and high effort",
        List.of(
            "Data",
            "LightGBM",
            "Low",
            "Normal",
            "Its trees alone",
            "Its LR alone",
            "High",
            "Trees",
            "Seconds",
            "LightGBM's seconds"));
    var averaged = new ArrayList<double[]>();
    for (PublicSet set : sets) {
      PublicSet.Split split = set.split(data, folder);
      List<Run> runs =
          List.of(
              train(launcher, set, split, "low"),
              train(launcher, set, split, "normal"),
              train(launcher, set, split, "high"));
      LightGbmQuality.Run peer = LightGbmQuality.run(set, split);
      double[] figures = {
        peer.entropy(),
        runs.get(0).entropy(ModelVariant.COMBINED),
        runs.get(1).entropy(ModelVariant.COMBINED),
        runs.get(1).entropy(ModelVariant.TREES),
        runs.get(1).entropy(ModelVariant.LINEAR),
        runs.get(2).entropy(ModelVariant.COMBINED)
      };
      report.row(
          cells(
              set.name(),
              DoubleStream.of(figures),
              ofEach(runs, run -> run.model().treeCount()),
              ofEach(runs, run -> tenths(run.seconds())),
              tenths(peer.seconds())));
      if (!set.name().equals(OUTLIER)) {
        averaged.add(figures);
      }
    }
    if (!averaged.isEmpty()) {
      DoubleStream means =
          IntStream.range(0, averaged.get(0).length)
              .mapToDouble(
                  column ->
                      averaged.stream().mapToDouble(row -> row[column]).average().orElseThrow());
      report.row(cells("Mean without " + OUTLIER, means, "", "", ""));
    }
  }

  private static Run train(Path launcher, PublicSet set, PublicSet.Split split, String effort)
      throws Exception {
    Path model = split.training().resolveSibling("quality.model");
    double seconds =
        ChildJvm.launched(launcher, set.training(split, model), "--effort", effort).seconds("");
    return new Run(Model.load(model), seconds);
  }

  private static List<String> cells(String name, DoubleStream figures, String... others) {
    var cells = new ArrayList<>(List.of(name));
    figures.forEach(each -> cells.add(String.format(Locale.ROOT, "%.4f", each)));
    Collections.addAll(cells, others);
    return cells;
  }

  private static String ofEach(List<Run> runs, Function<Run, Object> figure) {
    return runs.stream().map(figure).map(String::valueOf).collect(Collectors.joining(" / "));
  }

  private static String tenths(double seconds) {
    return String.format(Locale.ROOT, "%.1f", seconds);
  }
}
