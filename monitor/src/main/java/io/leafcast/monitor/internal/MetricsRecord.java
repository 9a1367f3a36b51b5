package io.leafcast.monitor.internal;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.model.internal.CompiledModel;
import io.leafcast.model.internal.Logistic;
import io.leafcast.model.internal.Quality;
import io.leafcast.model.internal.Ranking;
import java.util.Collection;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Makes a window's summary into the record of {@code metrics.avsc}, as JSON. */
final class MetricsRecord {
  private static final int STEPS_IN_A_BIN = Summary.STEPS_PER_UNIT / 2;

  private MetricsRecord() {}

  /**
   * With no {@code model}, there is no drift, and entropy is normalized by the window's own rate.
   */
  static ObjectNode of(
      String name, Message.Part window, @Nullable CompiledModel model, Map<String, Long> strays) {
    Summary summary = window.summary();
    double[] totals = summary.totals();
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("model", name)
            .put("version", window.version())
            .put("windowStart", window.windowStart())
            .put("windowEnd", window.windowEnd())
            .put("scored", (long) totals[Summary.SCORED])
            .put("labelled", (long) totals[Summary.LABELLED])
            .put("positives", (long) totals[Summary.POSITIVES])
            .put("canary", (long) totals[Summary.CANARY])
            .put("shadow", (long) totals[Summary.SHADOW]);
    double positive = totals[Summary.POSITIVE_WEIGHT];
    double all = positive + totals[Summary.NEGATIVE_WEIGHT];
    double baseRate = model == null ? Double.NaN : model.definition().provenance().baseRate();
    json.put("auc", defined(auc(summary)))
        .put("logLoss", defined(totals[Summary.LOSS] / all))
        .put(
            "normalizedEntropy",
            defined(Quality.normalized(totals[Summary.LOSS], positive, all, baseRate)))
        .put("calibration", defined(totals[Summary.EXPECTED] / positive));
    ObjectNode drift = json.putObject("drift").putNull("score").putNull("leaves");
    drift.putObject("features");
    if (model != null) {
      new Drift(model).describe(summary, drift);
    }
    bins(summary, json.putArray("bins"));
    strays.forEach(json.putObject("strayLabels")::put);
    return json;
  }

  private static double auc(Summary summary) {
    Collection<double[]> falling = summary.steps.descendingMap().values();
    return new Ranking(
            summary.steps.descendingKeySet().stream().mapToDouble(step -> step).toArray(),
            falling.stream().mapToDouble(step -> step[Summary.POSITIVE_WEIGHT]).toArray(),
            falling.stream().mapToDouble(step -> step[Summary.NEGATIVE_WEIGHT]).toArray())
        .auc();
  }

  private static void bins(Summary summary, ArrayNode into) {
    var bins = new TreeMap<Integer, double[]>();
    summary.steps.forEach(
        (step, sums) -> {
          double[] bin =
              bins.computeIfAbsent(Math.floorDiv(step, STEPS_IN_A_BIN), same -> new double[4]);
          double weight = sums[Summary.POSITIVE_WEIGHT] + sums[Summary.NEGATIVE_WEIGHT];
          bin[0] += sums[Summary.SCORED];
          bin[1] += weight;
          bin[2] += weight * Logistic.probability((step + 0.5) / Summary.STEPS_PER_UNIT);
          bin[3] += sums[Summary.POSITIVE_WEIGHT];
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
