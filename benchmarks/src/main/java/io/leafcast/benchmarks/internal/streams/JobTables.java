package io.leafcast.benchmarks.internal.streams;

import static java.util.Objects.requireNonNull;

import io.leafcast.benchmarks.internal.harness.Report;
import io.leafcast.benchmarks.internal.harness.Spread;
import io.leafcast.kafka.internal.records.WireFormat;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The tables of whole jobs on the dense model. */
public record JobTables(Jobs jobs, Report report) {
  public void throughput(List<WireFormat.Format> formats) throws IOException {
    report.table(
        "Events a second, exactly once, on one thread",
        List.of("Engine", "Format", "Leafcast", "Ceiling", "Hand-made", "With"));
    for (WireFormat.Format format : formats) {
      for (String engine : Jobs.ENGINES) {
        throughput(engine, format);
      }
    }
  }

  public void latency() throws IOException {
    report.table(
        "Milliseconds from event to score",
        List.of("Engine", "Committed p50", "p99", "Uncommitted p50", "p99"));
    var starts = new HashMap<String, List<List<Long>>>();
    for (int start = 0; start < Spread.STARTS; start++) {
      for (String engine : Jobs.ENGINES) {
        starts.computeIfAbsent(engine, first -> new ArrayList<>()).add(jobs.latency(engine));
      }
    }
    var medians = new ArrayList<Double>();
    for (String engine : Jobs.ENGINES) {
      List<List<Long>> own = requireNonNull(starts.get(engine));
      List<Spread> figures =
          IntStream.range(0, own.get(0).size())
              .mapToObj(
                  column ->
                      Spread.of(own.stream().map(start -> (double) start.get(column)).toList()))
              .toList();
      medians.add(figures.get(0).median());
      report.row(
          Stream.concat(Stream.of(engine), figures.stream().map(each -> each.text(0))).toList());
    }
    report.ratio("flinkLatencyOverStreams", medians.get(1) / medians.get(0));
  }

  public void swap(Path large) throws IOException {
    var starts = new ArrayList<List<Jobs.Interval>>();
    while (starts.size() < Spread.STARTS) {
      starts.add(jobs.swap(large));
    }
    report.table("Swapping under load", List.of("", "Events a second", "Longest pause in ms"));
    for (int swapping = 0; swapping < 2; swapping++) {
      int which = swapping;
      List<Jobs.Interval> all = starts.stream().map(start -> start.get(which)).toList();
      report.row(
          List.of(
              swapping == 0 ? "Quiet" : "A swap every 5 s",
              Spread.of(all.stream().map(Jobs.Interval::eventsASecond).toList()).text(0),
              Spread.of(all.stream().map(Jobs.Interval::longestPauseMillis).toList()).text(1)));
    }
    List<Double> shares =
        starts.stream()
            .map(both -> both.get(1).eventsASecond() / both.get(0).eventsASecond())
            .toList();
    report.ratio("swappingVsQuiet", Spread.of(shares).median());
  }

  public void memory() throws IOException {
    report.table(
        "MiB alive after each 2,000,000 events, in a heap of 256", List.of("Engine", "MiB"));
    for (String engine : Jobs.ENGINES) {
      report.row(List.of(engine, jobs.memory(engine)));
    }
  }

  /** The jobs take turns. The first round chooses the faster hand-made one. */
  private void throughput(String engine, WireFormat.Format format) throws IOException {
    double inJava = jobs.rate(TimedJob.Kind.PREDICTOR, engine, format);
    double inBatches = jobs.rate(TimedJob.Kind.XGBOOST, engine, format);
    TimedJob.Kind faster = inJava > inBatches ? TimedJob.Kind.PREDICTOR : TimedJob.Kind.XGBOOST;
    var ours = new ArrayList<Double>();
    var ceiling = new ArrayList<Double>();
    var handMade = new ArrayList<Double>();
    for (int start = 0; start < Spread.STARTS; start++) {
      handMade.add(start == 0 ? Math.max(inJava, inBatches) : jobs.rate(faster, engine, format));
      ours.add(jobs.rate(TimedJob.Kind.LEAFCAST, engine, format));
      ceiling.add(jobs.rate(TimedJob.Kind.CEILING, engine, format));
    }
    String name =
        (engine.equals("flink") ? "flink" : "streams")
            + "Vs%s"
            + (format == WireFormat.Format.JSON ? "Json" : "");
    double median = Spread.of(ours).median();
    report.ratio(name.formatted("Ceiling"), median / Spread.of(ceiling).median());
    report.ratio(name.formatted("HandMade"), median / Spread.of(handMade).median());
    report.row(
        List.of(
            engine,
            format,
            Spread.of(ours).text(0),
            Spread.of(ceiling).text(0),
            Spread.of(handMade).text(0),
            faster));
  }
}
