package io.leafcast.report.internal.html;

import io.leafcast.model.internal.history.Spans;
import io.leafcast.report.internal.evaluation.BacktestFigures;
import io.leafcast.report.internal.evaluation.Evaluation;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A backtest as one web page. */
public record BacktestReport(BacktestFigures figures) {
  public String page() {
    String name = "Backtest of " + figures.dataName();
    return Html.page(
        name + " · Leafcast",
        "backtest.html",
        Map.of(
            "name",
            Html.escaped(name),
            "summary",
            Html.escaped(figures.verdict()),
            "charts",
            figures.measures().stream().map(this::chart).collect(Collectors.joining()),
            "periods",
            Html.rows(figures.table(), figures.table().size() - 2)));
  }

  private String chart(BacktestFigures.Measure measure) {
    List<double[]> retrained = points(measure, BacktestFigures.Period::retrained);
    List<double[]> frozen = points(measure, BacktestFigures.Period::frozen);
    double most =
        Stream.concat(retrained.stream(), frozen.stream())
            .mapToDouble(point -> point[1])
            .max()
            .orElse(1);
    var chart =
        new Chart(
            Chart.Axis.of(
                (figures.every() < Spans.DAY ? "Hours" : "Days")
                    + " after "
                    + figures.start(figures.periods().get(0)),
                0,
                age(figures.periods().get(figures.periods().size() - 1))),
            Chart.Axis.of(measure.isSummed() ? "In the period" : measure.title(), 0, most));
    return "<section><h2>"
        + measure.title()
        + "</h2>"
        + chart.otherLine(frozen).line(retrained).dots(retrained).svg()
        + "</section>";
  }

  private List<double[]> points(
      BacktestFigures.Measure measure, Function<BacktestFigures.Period, Evaluation> side) {
    return figures.periods().stream()
        .map(period -> new double[] {age(period), measure.of().applyAsDouble(side.apply(period))})
        .filter(point -> Double.isFinite(point[1]))
        .toList();
  }

  private double age(BacktestFigures.Period period) {
    return (double) Duration.between(figures.periods().get(0).from(), period.from()).toMillis()
        / (double) (figures.every() < Spans.DAY ? Spans.HOUR : Spans.DAY);
  }
}
