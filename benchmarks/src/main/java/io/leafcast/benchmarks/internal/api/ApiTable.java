package io.leafcast.benchmarks.internal.api;

import static java.util.Objects.requireNonNull;

import io.leafcast.benchmarks.internal.harness.LabelledFile;
import io.leafcast.benchmarks.internal.harness.Microbenchmark;
import io.leafcast.benchmarks.internal.harness.Report;
import io.leafcast.model.Model;
import io.leafcast.trainer.Trainer;
import io.leafcast.trainer.TrainingOptions;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.openjdk.jmh.runner.RunnerException;

/** Trains a model with the defaults on each file, and times each way to score with it. */
public final class ApiTable {
  private ApiTable() {}

  public static void print(List<LabelledFile> files, Path folder, Report report)
      throws RunnerException {
    var columns = new ArrayList<>(List.of("Data", "Trees"));
    columns.addAll(ApiContender.NAMES);
    columns.add("Bytes for a row, in that order");
    report.table("Nanoseconds a row through the Java API, with a model from train", columns);
    for (LabelledFile data : files) {
      Path file = folder.resolve("api.model");
      Model model =
          Trainer.train(List.of(data.file()), TrainingOptions.forLabel(data.label())).model();
      model.save(file);
      var cells = new ArrayList<Object>(List.of(data.name(), model.treeCount()));
      Map<String, Microbenchmark> results =
          Microbenchmark.ofEach(ApiContender.NAMES, file, data.file().toString());
      results.values().forEach(result -> cells.add(result.nanos().text(0)));
      cells.add(
          results.values().stream()
              .map(result -> Long.toString(Math.round(result.bytes())))
              .collect(Collectors.joining(" / ")));
      report.row(cells);
      double bound = requireNonNull(results.get("BoundScorer")).nanos().median();
      report.ratio("apiMicrosFor100Trees" + data.name(), bound / 10 / model.treeCount());
      report.ratio(
          "apiTimeOverKernels" + data.name(),
          bound / requireNonNull(results.get("kernel")).nanos().median());
    }
  }
}
