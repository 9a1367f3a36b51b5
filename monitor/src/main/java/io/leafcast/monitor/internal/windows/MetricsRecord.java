package io.leafcast.monitor.internal.windows;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.model.internal.kernel.CompiledModel;
import io.leafcast.model.internal.math.Logistic;
import io.leafcast.model.internal.quality.QualityAccumulator;
import io.leafcast.model.internal.quality.RankedRows;
import io.leafcast.monitor.internal.state.Message;
import io.leafcast.monitor.internal.state.WindowSummary;
import java.util.Collection;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Makes a window's summary into the record of {@code metrics.avsc}, as JSON. */
final class MetricsRecord {
  private static final int STEPS_IN_A_BIN = WindowSummary.STEPS_PER_UNIT / 2;

  private MetricsRecord() {}

  /**
   * Builds the record. If {@code model} is null, it has no drift, and entropy is normalized by the
   * window's own positive rate.
   */
  static ObjectNode of(
      String name, Message.Part window, @Nullable CompiledModel model, Map<String, Long> strays) {
    WindowSummary summary = window.summary();
    double[] totals = summary.totals();
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("model", name)
            .put("version", window.version())
            .put("windowStart", window.windowStart())
            .put("windowEnd", window.windowEnd())
            .put("scored", (long) totals[WindowSummary.SCORED])
            .put("labelled", (long) totals[WindowSummary.LABELLED])
            .put("positives", (long) totals[WindowSummary.POSITIVES])
            .put("canary", (long) totals[WindowSummary.CANARY])
            .put("shadow", (long) totals[WindowSummary.SHADOW]);
    double positive = totals[WindowSummary.POSITIVE_WEIGHT];
    double all = positive + totals[WindowSummary.NEGATIVE_WEIGHT];
    double baseRate = model == null ? Double.NaN : model.definition().provenance().baseRate();
    json.put("auc", defined(auc(summary)))
        .put("logLoss", defined(totals[WindowSummary.LOSS] / all))
        .put(
            "normalizedEntropy",
            defined(
                QualityAccumulator.normalized(totals[WindowSummary.LOSS], positive, all, baseRate)))
        .put("calibration", defined(totals[WindowSummary.EXPECTED] / positive));
    ObjectNode drift = json.putObject("drift").putNull("score").putNull("leaves");
    drift.putObject("features");
    if (model != null) {
      new Drift(model).describe(summary, drift);
    }
    bins(summary, json.putArray("bins"));
    strays.forEach(json.putObject("strayLabels")::put);
    return json;
  }

  private static double auc(WindowSummary summary) {
    Collection<double[]> falling = summary.steps.descendingMap().values();
    return new RankedRows(
            summary.steps.descendingKeySet().stream().mapToDouble(step -> step).toArray(),
            falling.stream().mapToDouble(step -> step[WindowSummary.POSITIVE_WEIGHT]).toArray(),
            falling.stream().mapToDouble(step -> step[WindowSummary.NEGATIVE_WEIGHT]).toArray())
        .auc();
  }

  private static void bins(WindowSummary summary, ArrayNode into) {
    var bins = new TreeMap<Integer, double[]>();
    summary.steps.forEach(
        (step, sums) -> {
          double[] bin =
              bins.computeIfAbsent(Math.floorDiv(step, STEPS_IN_A_BIN), same -> new double[4]);
          double weight = sums[WindowSummary.POSITIVE_WEIGHT] + sums[WindowSummary.NEGATIVE_WEIGHT];
          bin[0] += sums[WindowSummary.SCORED];
          bin[1] += weight;
          bin[2] += weight * Logistic.probability((step + 0.5) / WindowSummary.STEPS_PER_UNIT);
          bin[3] += sums[WindowSummary.POSITIVE_WEIGHT];
        });
    bins.forEach(
        (index, bin) ->
            into.addObject()
                .put("fromMargin", index / 2.0)
                .put("scored", (long) bin[0])
                .put("weight", bin[1])
                .put("expected", bin[2])
                .put("observed", bin[3]));
  }

  private static @Nullable Double defined(double figure) {
    return Double.isFinite(figure) ? figure : null;
  }
}
