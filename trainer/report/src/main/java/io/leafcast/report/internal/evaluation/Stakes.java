package io.leafcast.report.internal.evaluation;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.model.internal.quality.RankedRows;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What turns a threshold into alerts a day and into money.
 *
 * @param lossColumn null where no money is counted
 * @param reviewCost 0 where it is not known
 * @param rowsADay NaN where the rows have no times
 */
public record Stakes(@Nullable String lossColumn, double reviewCost, double rowsADay) {
  /** What a threshold does on some rows. Money that is not counted is NaN. */
  public record Outcome(
      double threshold,
      double precision,
      double recall,
      double alerts,
      double alertsADay,
      double caught,
      double missed,
      double totalCost) {
    public ObjectNode json() {
      return JsonNodeFactory.instance
          .objectNode()
          .put("threshold", threshold)
          .put("precision", MetricsTable.defined(precision))
          .put("recall", MetricsTable.defined(recall))
          .put("alerts", alerts)
          .put("alertsADay", MetricsTable.defined(alertsADay))
          .put("caught", MetricsTable.defined(caught))
          .put("missed", MetricsTable.defined(missed))
          .put("totalCost", MetricsTable.defined(totalCost));
    }
  }

  public Outcome at(double threshold, RankedRows rows) {
    RankedRows.Confusion confusion = rows.confusion(threshold);
    double alerts = confusion.truePositives() + confusion.falsePositives();
    int cut = rows.alerts(threshold);
    double missed =
        lossColumn == null
            ? Double.NaN
            : Arrays.stream(rows.losses(), cut, rows.losses().length).sum();
    return new Outcome(
        threshold,
        confusion.precision(),
        confusion.recall(),
        alerts,
        confusion.alertShare() * rowsADay,
        lossColumn == null ? Double.NaN : Arrays.stream(rows.losses(), 0, cut).sum(),
        missed,
        reviewCost > 0 ? missed + reviewCost * alerts : Double.NaN);
  }

  /**
   * The outcomes of a threshold, of those for each tenth of recall and of the cheapest, highest
   * first.
   */
  public List<Outcome> choices(double own, RankedRows rows) {
    Stream<ThresholdGoal> goals =
        Stream.concat(
            IntStream.range(1, 10)
                .mapToObj(tenths -> new ThresholdGoal(ThresholdGoal.Kind.RECALL, tenths / 10.0)),
            reviewCost > 0 && lossColumn != null
                ? Stream.of(new ThresholdGoal(ThresholdGoal.Kind.COST, reviewCost))
                : Stream.empty());
    return DoubleStream.concat(
            DoubleStream.of(own), goals.flatMapToDouble(goal -> goal.on(rows).stream()))
        .distinct()
        .boxed()
        .sorted(Comparator.reverseOrder())
        .map(threshold -> at(threshold, rows))
        .toList();
  }

  /** A row of headings, and one for each outcome. What is not counted is left out. */
  public List<List<String>> table(List<Outcome> outcomes) {
    var columns = new LinkedHashMap<String, Function<Outcome, String>>();
    columns.put(
        "Threshold",
        each -> BigDecimal.valueOf(each.threshold()).stripTrailingZeros().toPlainString());
    columns.put("Precision", each -> MetricsTable.cell(each.precision()));
    columns.put("Recall", each -> MetricsTable.cell(each.recall()));
    columns.put("Alerts", each -> whole(each.alerts()));
    if (Double.isFinite(rowsADay)) {
      columns.put("A day", each -> String.format(Locale.ROOT, "%,.1f", each.alertsADay()));
    }
    if (lossColumn != null) {
      columns.put("Caught", each -> whole(each.caught()));
      columns.put("Missed", each -> whole(each.missed()));
    }
    if (lossColumn != null && reviewCost > 0) {
      columns.put("Total cost", each -> whole(each.totalCost()));
    }
    return Stream.concat(
            Stream.of(List.copyOf(columns.keySet())),
            outcomes.stream()
                .map(each -> columns.values().stream().map(cell -> cell.apply(each)).toList()))
        .toList();
  }

  public static String whole(double amount) {
    return String.format(Locale.ROOT, "%,.0f", amount);
  }
}
