package io.leafcast.benchmarks.internal.harness;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Prints tables in Markdown, and collects the ratios that {@code --json} gives. */
public final class Report {
  private final Consumer<String> out;
  private final Map<String, Double> ratios = new LinkedHashMap<>();

  public Report(Consumer<String> out) {
    this.out = out;
  }

  public void line(String text) {
    out.accept(text);
  }

  public void table(String title, List<String> columns) {
    line("\n" + title + "\n");
    row(columns);
    line("|" + "---|".repeat(columns.size()));
  }

  public void row(List<?> cells) {
    line(cells.stream().map(String::valueOf).collect(Collectors.joining(" | ", "| ", " |")));
  }

  /** Keeps a ratio, and returns it as it is kept. */
  public double ratio(String name, double value) {
    double rounded = Math.round(100 * value) / 100.0;
    ratios.put(name, rounded);
    return rounded;
  }

  public Map<String, Double> ratios() {
    return ratios;
  }
}
