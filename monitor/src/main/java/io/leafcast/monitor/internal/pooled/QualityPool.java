package io.leafcast.monitor.internal.pooled;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.model.internal.math.Logistic;
import io.leafcast.model.internal.quality.QualityAccumulator;
import io.leafcast.model.internal.quality.RankedRows;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The quality of the labelled rows of many Metrics records. It adds sums, and never averages
 * ratios.
 */
public final class QualityPool {
  /** A record ranks its rows by margin in this many steps for each unit. */
  public static final int STEPS_PER_UNIT = 32;

  private static final int STEPS_IN_A_BIN = STEPS_PER_UNIT / 2;

  private final StepSums positivesByStep = new StepSums();
  private final StepSums negativesByStep = new StepSums();
  private TimeSpan span = TimeSpan.EMPTY;
  private long labelled;
  private long positives;
  private double weight;
  private double positiveWeight;
  private double expected;
  private double loss;
  private double baseLoss;
  private double truePositives;
  private double falsePositives;
  private double falseNegatives;

  /** Adds a Metrics record, or its field {@code early}. */
  public QualityPool add(JsonNode record) {
    labelled += record.path("labelled").asLong();
    positives += record.path("positives").asLong();
    JsonNode sums = record.path("sums");
    if (!sums.isObject()) {
      addWithoutSums(record);
      return this;
    }
    weight += sums.path("weight").asDouble();
    positiveWeight += sums.path("positiveWeight").asDouble();
    expected += sums.path("expected").asDouble();
    loss += sums.path("loss").asDouble();
    baseLoss += number(sums.path("baseLoss"));
    truePositives += sums.path("truePositives").asDouble();
    falsePositives += sums.path("falsePositives").asDouble();
    falseNegatives +=
        sums.path("positiveWeight").asDouble() - sums.path("truePositives").asDouble();
    JsonNode steps = sums.path("steps");
    for (int i = 0; i < steps.size(); i++) {
      rank(
          steps.path(i).asInt(),
          sums.path("positivesByStep").path(i).asDouble(),
          sums.path("negativesByStep").path(i).asDouble());
    }
    return this;
  }

  public QualityPool merge(QualityPool other) {
    covering(other.span);
    labelled += other.labelled;
    positives += other.positives;
    weight += other.weight;
    positiveWeight += other.positiveWeight;
    expected += other.expected;
    loss += other.loss;
    baseLoss += other.baseLoss;
    truePositives += other.truePositives;
    falsePositives += other.falsePositives;
    falseNegatives += other.falseNegatives;
    positivesByStep.addAll(other.positivesByStep);
    negativesByStep.addAll(other.negativesByStep);
    return this;
  }

  QualityPool covering(TimeSpan more) {
    span = span.with(more);
    return this;
  }

  /** The times of the labelled rows. */
  public TimeSpan span() {
    return span;
  }

  public long labelled() {
    return labelled;
  }

  public long positives() {
    return positives;
  }

  /** The weight of the positives that the scores predict. */
  public double expected() {
    return expected;
  }

  /** The weight of the positives that there are. */
  public double observed() {
    return positiveWeight;
  }

  /** Returns the counts and figures under a Metrics record's names. An undefined one is null. */
  public ObjectNode figures() {
    int[] falling = steps().map(step -> -step).sorted().map(step -> -step).toArray();
    var ranking =
        new RankedRows(
            IntStream.of(falling).asDoubleStream().toArray(),
            IntStream.of(falling).mapToDouble(positivesByStep::get).toArray(),
            IntStream.of(falling).mapToDouble(negativesByStep::get).toArray());
    double entropy =
        Double.isNaN(baseLoss)
            ? QualityAccumulator.normalized(loss, positiveWeight, weight, Double.NaN)
            : loss / baseLoss;
    return JsonNodeFactory.instance
        .objectNode()
        .put("labelled", labelled)
        .put("positives", positives)
        .put("auc", defined(ranking.auc()))
        .put("logLoss", defined(loss / weight))
        .put("normalizedEntropy", defined(entropy))
        .put("calibration", defined(expected / positiveWeight))
        .put("precision", defined(truePositives / (truePositives + falsePositives)))
        .put("recall", defined(truePositives / (truePositives + falseNegatives)));
  }

  /** Returns the weight, and the expected and observed positives, by half a unit of margin. */
  public ArrayNode bins() {
    var bins = new TreeMap<Integer, double[]>();
    steps()
        .forEach(
            step -> {
              double[] bin =
                  bins.computeIfAbsent(Math.floorDiv(step, STEPS_IN_A_BIN), same -> new double[3]);
              double both = positivesByStep.get(step) + negativesByStep.get(step);
              bin[0] += both;
              bin[1] += both * Logistic.probability((step + 0.5) / STEPS_PER_UNIT);
              bin[2] += positivesByStep.get(step);
            });
    ArrayNode json = JsonNodeFactory.instance.arrayNode();
    bins.values()
        .forEach(
            bin ->
                json.addObject()
                    .put("weight", bin[0])
                    .put("expected", bin[1])
                    .put("observed", bin[2]));
    return json;
  }

  /** Returns null for a figure that JSON has no number for. */
  public static @Nullable Double defined(double figure) {
    return Double.isFinite(figure) ? figure : null;
  }

  /** An earlier release's record has figures and coarse bins, and nothing of the threshold. */
  private void addWithoutSums(JsonNode record) {
    double all = 0;
    double observed = 0;
    double roughlyExpected = 0;
    for (JsonNode bin : record.path("bins")) {
      double positive = bin.path("observed").asDouble();
      all += bin.path("weight").asDouble();
      observed += positive;
      roughlyExpected += bin.path("expected").asDouble();
      rank(
          (int) (bin.path("fromMargin").asDouble() * STEPS_PER_UNIT) + STEPS_IN_A_BIN / 2,
          positive,
          bin.path("weight").asDouble() - positive);
    }
    if (all > 0) {
      double summed = all * record.path("logLoss").asDouble();
      weight += all;
      positiveWeight += observed;
      expected +=
          record.path("calibration").isNumber()
              ? observed * record.path("calibration").asDouble()
              : roughlyExpected;
      loss += summed;
      baseLoss += summed / number(record.path("normalizedEntropy"));
    }
  }

  private void rank(int step, double positive, double negative) {
    if (positive > 0) {
      positivesByStep.add(step, positive);
    }
    if (negative > 0) {
      negativesByStep.add(step, negative);
    }
  }

  private IntStream steps() {
    return IntStream.concat(
        positivesByStep.steps(),
        negativesByStep.steps().filter(step -> positivesByStep.get(step) == 0));
  }

  private static double number(JsonNode value) {
    return value.isNumber() ? value.asDouble() : Double.NaN;
  }
}
