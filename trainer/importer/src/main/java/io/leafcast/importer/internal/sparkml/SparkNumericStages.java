package io.leafcast.importer.internal.sparkml;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.importer.internal.booster.ImportedFeature;
import io.leafcast.importer.internal.booster.SourceBooster;
import io.leafcast.importer.internal.files.SourceJson;
import io.leafcast.importer.internal.files.UnsupportedSourceException;
import io.leafcast.importer.internal.sparkml.SparkPipeline.Entry;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Thresholds;
import io.leafcast.model.internal.definition.Transform;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Reproduces the arithmetic of Spark's numeric stages bit for bit. Where Spark would fail on a
 * value or skip its row, the result is missing.
 *
 * @param index which of the stage's output columns is wanted
 */
record SparkNumericStages(SparkPipeline pipeline, SparkStage stage, int index) {
  static final Set<String> KINDS =
      Set.of(
          "OneHotEncoder",
          "OneHotEncoderModel",
          "VectorIndexerModel",
          "MinMaxScalerModel",
          "StandardScalerModel",
          "Bucketizer",
          "Binarizer",
          "Interaction",
          "ChiSqSelectorModel");

  List<Entry> output() {
    return switch (stage.kind()) {
      case "VectorIndexerModel" -> vectorIndexed();
      case "MinMaxScalerModel" -> minMaxScaled();
      case "StandardScalerModel" -> standardized();
      case "Bucketizer" -> List.of(bucketed());
      case "Binarizer" -> binarized();
      case "Interaction" -> interacted();
      case "ChiSqSelectorModel" -> selected();
      default -> oneHot();
    };
  }

  private String input() {
    return stage.inputs().get(index);
  }

  private Entry scalar() {
    return pipeline.column(input(), 1).get(0);
  }

  /** The encoder of Spark 2 is not fitted, and takes its size from the column's metadata. */
  private List<Entry> oneHot() {
    Entry input = scalar();
    boolean fitted = stage.kind().equals("OneHotEncoderModel");
    int known =
        fitted ? stage.data().required("categorySizes").required(index).asInt() : input.levels();
    if (!fitted && known == 0) {
      throw new UnsupportedSourceException(
          "has a OneHotEncoder on "
              + UserText.quote(input())
              + " whose size was not saved; use OneHotEncoderEstimator, or a StringIndexer before"
              + " it");
    }
    int size =
        known + (stage.keepsInvalid() ? 1 : 0) - (stage.param("dropLast").asBoolean(true) ? 1 : 0);
    return indicators(input.feature(), known, size).stream()
        .map(feature -> new Entry(feature, 0))
        .toList();
  }

  /**
   * One-hot encodes the input. All values outside the first {@code known} share the next indicator.
   */
  private static List<ImportedFeature> indicators(ImportedFeature input, int known, int size) {
    ImportedFeature code =
        input.stepwise(
            IntStream.rangeClosed(0, SourceBooster.Inputs.checked(known))
                .mapToDouble(edge -> Math.nextDown((double) edge)),
            value -> value >= 0 && value < known ? (int) value : known);
    return IntStream.range(0, size)
        .mapToObj(own -> code.withTable(each -> code.value(each) == own ? 1 : 0))
        .toList();
  }

  private List<Entry> vectorIndexed() {
    JsonNode data = stage.data();
    return each(
        data.required("numFeatures").asInt(),
        (element, feature) -> {
          JsonNode map = data.required("categoryMaps").path(Integer.toString(element));
          if (map.isMissingNode()) {
            return new Entry(feature, 0);
          }
          var indices = new HashMap<Double, Integer>();
          map.properties()
              .forEach(
                  entry ->
                      indices.put(
                          Double.parseDouble(entry.getKey()) + 0.0, entry.getValue().asInt()));
          // NaN equals nothing, so Spark never finds it again.
          indices.remove(Double.NaN);
          int levels = map.size() + (stage.keepsInvalid() ? 1 : 0);
          // Spark calls a feature of two values binary, and not nominal.
          return new Entry(
              feature.indexIn(indices, stage.keepsInvalid() ? map.size() : Double.NaN),
              levels == 2 ? 0 : levels);
        });
  }

  private List<Entry> minMaxScaled() {
    JsonNode data = stage.data();
    double[] lows = SourceJson.numbers(data.required("originalMin"));
    double[] highs = SourceJson.numbers(data.required("originalMax"));
    double min = SourceJson.number(stage.param("min"));
    double max = SourceJson.number(stage.param("max"));
    boolean dividesFirst = stage.metadata().path("sparkVersion").asText().startsWith("2.");
    return each(
        lows.length,
        (element, feature) -> {
          double range = highs[element] - lows[element];
          double factor = range == 0 ? 0 : (max - min) / range;
          ImportedFeature scaled;
          if (factor == 0) {
            scaled =
                feature.stepwise(
                    DoubleStream.empty(), value -> Double.isNaN(value) ? value : (min + max) / 2);
          } else {
            scaled =
                dividesFirst
                    ? feature
                        .after(new Transform.Scale(0, lows[element], 1))
                        .after(new Transform.Quotient(0, range))
                        .after(new Transform.Scale(0, 0, max - min))
                    : feature.after(new Transform.Scale(0, lows[element], factor));
            scaled = min == 0 ? scaled : scaled.after(new Transform.Scale(0, -min, 1));
          }
          return new Entry(scaled, 0);
        });
  }

  private List<Entry> standardized() {
    JsonNode data = stage.data();
    double[] means = SourceJson.numbers(data.required("mean"));
    double[] deviations = SourceJson.numbers(data.required("std"));
    return each(
        deviations.length,
        (element, feature) -> {
          double center = stage.param("withMean").asBoolean(false) ? means[element] : 0;
          double factor =
              !stage.param("withStd").asBoolean(true)
                  ? 1
                  : deviations[element] == 0 ? 0 : 1 / deviations[element];
          // Statistics of a column that held NaN are NaN, and so is all that they scale.
          return new Entry(
              Double.isFinite(center) && Double.isFinite(factor)
                  ? feature.after(new Transform.Scale(0, center, factor))
                  : feature.stepwise(DoubleStream.empty(), value -> Double.NaN),
              0);
        });
  }

  /**
   * Reproduces a Bucketizer. A bucket includes its lower split, and the last also includes its
   * upper one. Spark orders −0.0 below 0.
   */
  private Entry bucketed() {
    double[] splits =
        SourceJson.numbers(
            stage.isSet("splitsArray")
                ? stage.param("splitsArray").required(index)
                : stage.param("splits"));
    double last = splits[splits.length - 1];
    int buckets = splits.length - 1;
    ImportedFeature input = scalar().feature();
    int zero = Arrays.binarySearch(splits, 0.0);
    if (zero > 0 && zero < buckets) {
      input = input.after(new Transform.Replace(0, -0.0, -Double.MIN_VALUE));
    }
    double[] starts =
        Arrays.stream(splits, 1, buckets).map(split -> Math.nextDown(split + 0.0)).toArray();
    return new Entry(
        input.stepwise(
            DoubleStream.concat(
                DoubleStream.of(starts), DoubleStream.of(Math.nextDown(splits[0]), last)),
            value -> {
              if (Double.isNaN(value)) {
                return stage.keepsInvalid() ? buckets : value;
              }
              return value < splits[0] || value > last
                  ? Double.NaN
                  : Thresholds.countBelow(starts, value);
            }),
        buckets);
  }

  /**
   * Reproduces a Binarizer. On a vector with a threshold below 0, Spark starts from all ones, so
   * NaN gives 1.
   */
  private List<Entry> binarized() {
    double threshold =
        SourceJson.number(
            stage.isSet("thresholds")
                ? stage.param("thresholds").required(index)
                : stage.param("threshold"));
    double ofNaN = threshold < 0 && pipeline.isVector(input()) ? 1 : 0;
    return pipeline.column(input(), SparkPipeline.ANY_SIZE).stream()
        .map(
            entry ->
                new Entry(
                    entry
                        .feature()
                        .stepwise(
                            DoubleStream.of(threshold),
                            value -> Double.isNaN(value) ? ofNaN : value > threshold ? 1 : 0),
                    0))
        .toList();
  }

  /**
   * A product, and its gates: the factors for which a value of 0 makes Spark leave the product out
   * of its sparse result.
   */
  private record Product(ImportedFeature value, List<ImportedFeature> gates) {}

  /**
   * Reproduces an Interaction. Spark multiplies from the last input to the first, and one-hot
   * encodes a nominal input.
   */
  private List<Entry> interacted() {
    List<Product> products = factors(stage.inputs().get(stage.inputs().size() - 1));
    for (int input = stage.inputs().size() - 2; input >= 0; input--) {
      List<Product> later = products;
      List<Product> own = factors(stage.inputs().get(input));
      SourceBooster.Inputs.checked(
          (int) Math.min(Integer.MAX_VALUE, (long) own.size() * later.size()));
      products =
          own.stream()
              .flatMap(
                  factor ->
                      later.stream()
                          .map(
                              rest ->
                                  new Product(
                                      rest.value().times(factor.value()),
                                      Stream.concat(rest.gates().stream(), factor.gates().stream())
                                          .toList())))
              .toList();
    }
    int factors = stage.inputs().size();
    // A product of tables alone is never NaN, so it needs no gate.
    return products.stream()
        .map(
            product ->
                new Entry(
                    product.gates().size() == factors
                        ? product.value()
                        : product.gates().stream()
                            .reduce(product.value(), ImportedFeature::gatedBy),
                    0))
        .toList();
  }

  private List<Product> factors(String column) {
    boolean vector = pipeline.isVector(column);
    return pipeline.column(column, SparkPipeline.ANY_SIZE).stream()
        .flatMap(
            entry ->
                entry.levels() > 1
                    ? indicators(entry.feature(), entry.levels(), entry.levels()).stream()
                        .map(one -> new Product(one, List.of(one)))
                    : Stream.of(
                        new Product(
                            entry.feature(),
                            vector && entry.feature().isTable()
                                ? List.of(entry.feature())
                                : List.of())))
        .toList();
  }

  private List<Entry> selected() {
    List<Integer> kept =
        SourceJson.list(stage.data().required("selectedFeatures"), JsonNode::asInt).stream()
            .sorted()
            .toList();
    int needed = kept.isEmpty() ? 0 : kept.get(kept.size() - 1) + 1;
    List<Entry> all = pipeline.atLeast(input(), needed);
    return kept.stream().map(all::get).toList();
  }

  private List<Entry> each(int size, BiFunction<Integer, ImportedFeature, Entry> step) {
    List<Entry> entries = pipeline.vector(input(), size);
    return IntStream.range(0, size)
        .mapToObj(element -> step.apply(element, entries.get(element).feature()))
        .toList();
  }
}
