package io.leafcast.report.internal.evaluation;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.model.internal.definition.QualityMetrics;
import io.leafcast.model.internal.history.Spans;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * How each period went, for a model that was retrained before it and for the first period's model.
 *
 * @param every the periods' length in milliseconds
 */
public record BacktestFigures(String dataName, long every, ZoneId zone, List<Period> periods) {
  /**
   * One period. Its model was trained on so many rows, which all lie before {@code trainedUntil}.
   */
  public record Period(
      Instant from,
      Instant until,
      Instant trainedUntil,
      long trainingRows,
      Evaluation retrained,
      Evaluation frozen) {}

  /** One figure of an evaluation. It is summed over the periods, or else averaged. */
  public record Measure(String title, ToDoubleFunction<Evaluation> of, boolean isSummed) {
    String cell(double value) {
      return isSummed ? Stakes.whole(value) : MetricsTable.cell(value);
    }
  }

  public List<Measure> measures() {
    var all =
        new ArrayList<>(
            List.of(
                new Measure("NE", each -> each.figures().normalizedEntropy(), false),
                new Measure("PR-AUC", each -> each.ranking().averagePrecision(), false),
                new Measure("Recall", each -> each.outcome().recall(), false),
                new Measure("Alerts", each -> each.outcome().alerts(), true)));
    Stakes stakes = periods.get(0).retrained().stakes();
    if (stakes.lossColumn() != null) {
      all.add(new Measure("Missed", each -> each.outcome().missed(), true));
    }
    if (stakes.lossColumn() != null && stakes.reviewCost() > 0) {
      all.add(new Measure("Total cost", each -> each.outcome().totalCost(), true));
    }
    return all;
  }

  /** A row of headings, two rows for each period, and two for all of them. */
  public List<List<String>> table() {
    var rows = new ArrayList<List<String>>();
    rows.add(
        Stream.concat(
                Stream.of("From", "Rows", "Positives", "Model"),
                measures().stream().map(Measure::title))
            .toList());
    periods.forEach(period -> addRows(rows, start(period), List.of(period)));
    addRows(rows, "All", periods);
    return rows;
  }

  public String start(Period period) {
    LocalDateTime start = LocalDateTime.ofInstant(period.from(), zone);
    return every % Spans.DAY == 0 && start.toLocalTime().equals(LocalTime.MIDNIGHT)
        ? start.toLocalDate().toString()
        : start.toString();
  }

  /** What retraining has gained, over the periods in which the two models differ. */
  public String verdict() {
    List<Period> later = periods.subList(1, periods.size());
    if (later.isEmpty()) {
      return "There is one period, so nothing was retrained; give an earlier --from or a shorter"
          + " --every.";
    }
    return "After the first period, retraining every %s against never: %s."
        .formatted(
            Spans.text(every),
            measures().stream()
                .filter(measure -> !measure.title().matches("Recall|Alerts"))
                .map(
                    measure ->
                        "%s %s against %s"
                            .formatted(
                                measure.title(),
                                measure.cell(over(later, measure, Period::retrained)),
                                measure.cell(over(later, measure, Period::frozen))))
                .collect(Collectors.joining(", ")));
  }

  public String text() {
    return MetricsTable.aligned(table())
        + "\n"
        + "For all periods, alerts, money and recall are totals, and the other figures are means by"
        + " rows.\n"
        + verdict()
        + "\n";
  }

  public ObjectNode json() {
    ObjectNode json = JsonNodeFactory.instance.objectNode().put("every", Spans.text(every));
    for (Period period : periods) {
      ObjectNode own =
          json.withArrayProperty("periods")
              .addObject()
              .put("from", period.from().toString())
              .put("until", period.until().toString())
              .put("trainedUntil", period.trainedUntil().toString())
              .put("trainingRows", period.trainingRows());
      own.set("retrained", period.retrained().json());
      own.set("neverRetrained", period.frozen().json());
    }
    return json;
  }

  private void addRows(List<List<String>> rows, String title, List<Period> some) {
    for (boolean isRetrained : List.of(true, false)) {
      Stream<String> start =
          !isRetrained
              ? Stream.of("", "", "", "never retrained")
              : Stream.of(
                  title,
                  Stakes.whole(
                      some.stream()
                          .mapToDouble(each -> (double) each.retrained().figures().rows())
                          .sum()),
                  Stakes.whole(
                      some.stream()
                          .mapToDouble(each -> (double) each.retrained().figures().positives())
                          .sum()),
                  "retrained");
      rows.add(
          Stream.concat(
                  start,
                  measures().stream()
                      .map(
                          measure ->
                              measure.cell(
                                  over(
                                      some,
                                      measure,
                                      isRetrained ? Period::retrained : Period::frozen))))
              .toList());
    }
  }

  private static double over(
      List<Period> some, Measure measure, Function<Period, Evaluation> side) {
    double sum = 0;
    double weight = 0;
    for (Period period : some) {
      double value = measure.of().applyAsDouble(side.apply(period));
      QualityMetrics figures = period.retrained().figures();
      double rows =
          measure.isSummed()
              ? 1
              : (double) (measure.title().equals("Recall") ? figures.positives() : figures.rows());
      sum += Double.isNaN(value) ? 0 : rows * value;
      weight += Double.isNaN(value) ? 0 : rows;
    }
    return measure.isSummed() ? sum : sum / weight;
  }
}
