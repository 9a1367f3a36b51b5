package io.leafcast.report.internal.html;

import static io.leafcast.report.internal.html.Html.escaped;
import static io.leafcast.report.internal.html.Html.row;

import io.leafcast.data.internal.settings.Parsers;
import io.leafcast.model.internal.definition.QualityMetrics;
import io.leafcast.model.internal.definition.Review.Estimate;
import io.leafcast.model.internal.quality.RankedRows;
import io.leafcast.report.internal.evaluation.Evaluation;
import io.leafcast.report.internal.evaluation.Intervals;
import io.leafcast.report.internal.evaluation.MetricsTable;
import io.leafcast.report.internal.evaluation.Stakes;
import io.leafcast.report.internal.inspection.Importances;
import io.leafcast.report.internal.inspection.Inspection;
import io.leafcast.report.internal.inspection.RuleText;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** An evaluation as one self-contained web page, with no scripts and no external resources. */
public record HtmlReport(Evaluation evaluation, String modelName) {
  private static final int ROWS_SHOWN = 15;

  public String page() {
    QualityMetrics figures = evaluation.figures();
    RankedRows ranking = evaluation.ranking();
    double rate = ranking.positiveWeight() / ranking.weight();
    List<Stakes.Outcome> choices = evaluation.choices();
    var parts =
        new HashMap<>(
            Map.of(
                "model",
                escaped(modelName),
                "summary",
                escaped(
                    String.format(
                        Locale.ROOT,
                        "%,d %srows of %s, %,d of them with %s = %s",
                        figures.rows(),
                        evaluation.overlap().isPresent() ? evaluation.kindOfRows() + " " : "",
                        evaluation.dataName(),
                        figures.positives(),
                        evaluation.label().column(),
                        evaluation.label().positive())),
                "figures",
                "<dl>"
                    + tile("AUC", Intervals.AUC)
                    + tile("PR-AUC", Intervals.PR_AUC)
                    + tile("Log loss", Intervals.LOG_LOSS)
                    + tile("NE", Intervals.ENTROPY)
                    + tile("Calibration", Intervals.CALIBRATION)
                    + tile(
                        "Accuracy",
                        MetricsTable.cell(evaluation.confusion().accuracy()),
                        "at the threshold")
                    + "</dl>"
                    + warnings("On these rows", evaluation.warnings())
                    + warnings("From training", evaluation.trainingWarnings()),
                "roc",
                marked(
                    square("False positive rate", "True positive rate", 1)
                        .reference(0, 0, 1, 1)
                        .line(Curves.roc(ranking)),
                    true,
                    choices,
                    each ->
                        new double[] {
                          1 - ranking.confusion(each.threshold()).mirrored().recall(), each.recall()
                        }),
                "precision",
                marked(
                    square("Recall", "Precision", 1)
                        .reference(0, rate, 1, rate)
                        .line(Curves.precisionRecall(ranking)),
                    false,
                    choices,
                    each -> new double[] {each.recall(), each.precision()}),
                "calibration",
                calibration(),
                "learning",
                learning(),
                "confusion",
                confusion(),
                "importances",
                importances(),
                "leaves",
                leaves()));
    Stakes stakes = evaluation.stakes();
    parts.put(
        "thresholds", Html.rows(stakes.table(choices), 1 + choices.indexOf(evaluation.outcome())));
    parts.put("stakes", escaped(caption(stakes)));
    return Html.page(modelName + " · Leafcast evaluation", "report.html", parts);
  }

  private static String caption(Stakes stakes) {
    String rows = "The model's own is in bold. The others reach each tenth of recall.";
    if (stakes.lossColumn() == null) {
      return rows;
    }
    String sums =
        rows + " Caught and missed are sums of " + stakes.lossColumn() + " over the positives.";
    return stakes.reviewCost() > 0
        ? sums
            + " The total cost adds %s for each alert to what is missed, and its cheapest threshold is listed too."
                .formatted(Parsers.plain(stakes.reviewCost()))
        : sums;
  }

  private String marked(
      Chart chart,
      boolean isRising,
      List<Stakes.Outcome> choices,
      Function<Stakes.Outcome, double[]> place) {
    choices.forEach(
        each ->
            chart.mark(
                place.apply(each),
                each.threshold(),
                each.threshold() == evaluation.model().threshold(),
                isRising));
    return chart.svg();
  }

  private String tile(String title, String name) {
    Estimate figure = evaluation.metrics().estimate(name);
    return tile(
        title,
        MetricsTable.cell(figure.value()),
        Double.isFinite(figure.value()) ? "95%: " + MetricsTable.range(figure) : "");
  }

  private static String tile(String title, String figure, String note) {
    return "<div><dt>"
        + title
        + "</dt><dd>"
        + figure
        + "</dd><dd class='note'>"
        + note
        + "</dd></div>";
  }

  private static String warnings(String source, List<String> warnings) {
    return warnings.isEmpty()
        ? ""
        : warnings.stream()
            .map(warning -> "<li>" + escaped(warning) + "</li>")
            .collect(
                Collectors.joining(
                    "",
                    "<section class='warnings'><h2>" + source + ": worth a second look</h2><ul>",
                    "</ul></section>"));
  }

  private static Chart square(String x, String y, double most) {
    return new Chart(Chart.Axis.of(x, 0, most), Chart.Axis.of(y, 0, most));
  }

  private String calibration() {
    List<double[]> points = Curves.calibration(evaluation.ranking());
    double most = points.stream().flatMapToDouble(Arrays::stream).max().orElse(1);
    return square("Mean probability", "Share of positives", most)
        .reference(0, 0, most, most)
        .line(points)
        .dots(points)
        .svg();
  }

  private String learning() {
    double[] losses = evaluation.lossAfterEachTree();
    double whole = evaluation.figures().logLoss();
    var range =
        DoubleStream.concat(Arrays.stream(losses), DoubleStream.of(whole))
            .filter(Double::isFinite)
            .summaryStatistics();
    Chart.Axis loss =
        range.getCount() == 0
            ? Chart.Axis.of("Log loss", 0, 1)
            : Chart.Axis.of("Log loss", range.getMin(), range.getMax());
    return new Chart(Chart.Axis.of("Trees", 0, Math.max(5, losses.length)), loss)
        .reference(0, whole, losses.length, whole)
        .line(
            IntStream.range(0, losses.length)
                .mapToObj(tree -> new double[] {tree + 1, losses[tree]})
                .toList())
        .svg();
  }

  private String confusion() {
    List<List<String>> rows = evaluation.outcomes(value -> value);
    return "<caption>At threshold "
        + evaluation.model().threshold()
        + "</caption>"
        + Html.rows(rows, -1);
  }

  private String importances() {
    double[] shares = Importances.of(evaluation.model());
    int[] ranked = Importances.ranked(shares, ROWS_SHOWN);
    return IntStream.of(ranked)
        .filter(column -> shares[column] > 0)
        .mapToObj(
            column ->
                String.format(
                    Locale.ROOT,
                    "<tr><td>%s</td><td class='bar'><div"
                        + " style='width:%.1f%%'></div></td><td>%.1f%%</td></tr>",
                    escaped(evaluation.model().features().columns().get(column).name()),
                    100 * shares[column] / shares[ranked[0]],
                    100 * shares[column]))
        .collect(Collectors.joining());
  }

  /**
   * Lists the leaves with the most impact: the absolute weight times the square root of the leaf's
   * share of rows.
   */
  private String leaves() {
    Comparator<RuleText.Leaf> byImpact =
        Comparator.comparingDouble(
            leaf -> Math.abs(leaf.weight()) * (leaf.share() >= 0 ? Math.sqrt(leaf.share()) : 1));
    var topLeaves = new PriorityQueue<>(byImpact);
    new RuleText(evaluation.model())
        .leaves(
            leaf -> {
              topLeaves.add(leaf);
              if (topLeaves.size() > ROWS_SHOWN) {
                topLeaves.remove();
              }
            });
    return row("th", "Rule", "Weight", "Rows", "Tree", "Leaf")
        + topLeaves.stream()
            .sorted(byImpact.reversed())
            .map(
                leaf ->
                    row(
                        "td",
                        leaf.rule(),
                        String.format(Locale.ROOT, "%+.3f", leaf.weight()),
                        Inspection.percent(leaf.share()),
                        Integer.toString(leaf.tree()),
                        Integer.toString(leaf.leaf())))
            .collect(Collectors.joining());
  }
}
