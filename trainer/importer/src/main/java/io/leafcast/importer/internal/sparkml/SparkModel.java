package io.leafcast.importer.internal.sparkml;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.ProgressListener;
import io.leafcast.data.internal.binding.PositionalColumns;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.importer.internal.booster.BoosterColumns;
import io.leafcast.importer.internal.booster.ImportSettings;
import io.leafcast.importer.internal.booster.ImportedTrees;
import io.leafcast.importer.internal.booster.SourceBooster;
import io.leafcast.importer.internal.files.SourceFile;
import io.leafcast.importer.internal.files.SourceJson;
import io.leafcast.importer.internal.files.UnsupportedSourceException;
import io.leafcast.importer.internal.xgboost.XgboostModel;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.schemas.internal.bytes.MalformedException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a saved Spark ML model: boosted trees, and the stages that lead up to them. */
public final class SparkModel {
  private static final Pattern SPARK_TREES = Pattern.compile("GBT(Classification|Regression)Model");
  private static final Pattern XGBOOST = Pattern.compile("(XGBoost|SparkXGB)\\w+Model");

  private SparkModel() {}

  public static ImportedTrees read(Path folder, Settings settings, ProgressListener listener)
      throws IOException {
    List<SparkStage> stages = SparkStage.at(folder).flattened();
    int last =
        IntStream.range(0, stages.size())
            .filter(i -> isBooster(stages.get(i)))
            .max()
            .orElseThrow(() -> noTrees(stages));
    SparkStage trees = stages.get(last);
    List<SparkStage> before = stages.subList(0, last);
    List<String> columns =
        Stream.of("featuresCols", "features_cols")
            .map(name -> SourceJson.texts(trees.param(name)))
            .filter(names -> !names.isEmpty())
            .findAny()
            .orElse(List.of());
    String vector = trees.param("featuresCol").asText("features");
    SourceBooster booster = booster(trees, settings, listener);
    var pipeline = new SparkPipeline(before, columns, settings);
    ImportedTrees imported =
        pipeline.makesAny(columns.isEmpty() ? List.of(vector) : columns)
            ? throughPipeline(
                booster,
                pipeline,
                columns.isEmpty()
                    ? pipeline.vector(vector, booster.inputs().features().size())
                    : pipeline.assemble(columns, columns.size()),
                settings)
            : BoosterColumns.connect(
                booster.with(bareInputs(booster, vector, columns), booster.view()),
                settings,
                listener);
    return new ImportedTrees(
        imported.origin(),
        imported.features(),
        imported.forest(),
        imported.objective(),
        imported.objective() == null ? label(trees, before) : null,
        threshold(trees),
        imported.positions());
  }

  private static boolean isBooster(SparkStage stage) {
    return SPARK_TREES.matcher(stage.kind()).matches()
        || XGBOOST.matcher(stage.kind()).matches()
        || SynapseBooster.isOne(stage);
  }

  private static SourceBooster booster(
      SparkStage trees, Settings settings, ProgressListener listener) throws IOException {
    if (XGBOOST.matcher(trees.kind()).matches()) {
      return xgboost(trees, settings, listener);
    }
    if (SynapseBooster.isOne(trees)) {
      return SynapseBooster.read(trees, settings, listener);
    }
    settings.refuse(
        List.of(ImportSettings.PARALLEL_TREES, ImportSettings.LOG_ODDS, ImportSettings.BASE_MARGIN),
        "does not apply to Spark ML's own trees");
    return SparkTrees.read(trees, settings);
  }

  private static UnsupportedSourceException noTrees(List<SparkStage> stages) {
    if (stages.size() == 1 && stages.get(0).kind().matches("Pipeline|GBTClassifier|GBTRegressor")) {
      return new UnsupportedSourceException(
          "is a "
              + stages.get(0).kind()
              + " that is not fitted; save the model that its fit() returns");
    }
    return new UnsupportedSourceException(
        "has no boosted trees, and holds "
            + UserText.list(stages.stream().map(SparkStage::kind).distinct().toList())
            + stages.stream()
                .limit(Math.max(0, stages.size() - 1))
                .filter(stage -> !SparkPipeline.knows(stage))
                .findFirst()
                .map(stage -> "; its " + SparkPipeline.cannotRun(stage))
                .orElse("")
            + "; give a GBTClassificationModel or a model of XGBoost or LightGBM, or train one with"
            + " leafcast train");
  }

  private static ImportedTrees throughPipeline(
      SourceBooster booster,
      SparkPipeline pipeline,
      List<SparkPipeline.Entry> entries,
      Settings settings) {
    settings.refuse(
        List.of(
            ImportSettings.NAMES,
            ImportSettings.FEATURE_MAP,
            ImportSettings.CATEGORIES,
            ImportSettings.CATEGORIES_FROM),
        "does not apply to a pipeline, which names its own columns and categories");
    boolean isVector = pipeline.readsOneVector();
    return booster.connect(
        pipeline.graph(),
        entries.stream().map(SparkPipeline.Entry::feature).toList(),
        isVector,
        isVector ? PositionalColumns.unnamed(1) : Map.of(),
        settings);
  }

  /** With no stage before it, a model takes its vector, or its several columns, as they are. */
  private static SourceBooster.Inputs bareInputs(
      SourceBooster booster, String vector, List<String> columns) {
    SourceBooster.Inputs own = booster.inputs();
    if (own.named() && columns.isEmpty()) {
      return own;
    }
    List<SourceBooster.Feature> features =
        IntStream.range(0, own.features().size())
            .mapToObj(
                index -> {
                  SourceBooster.Feature feature = own.features().get(index);
                  return new SourceBooster.Feature(
                      columns.isEmpty() ? vector + "." + index : columns.get(index),
                      feature.isCategory(),
                      !columns.isEmpty(),
                      feature.values());
                })
            .toList();
    return new SourceBooster.Inputs(features, !columns.isEmpty(), true, 1, own.lists());
  }

  /**
   * Python saves the booster as lines of JSON under "model", and the JVM as one file under "data".
   */
  private static SourceBooster xgboost(
      SparkStage stage, Settings settings, ProgressListener listener) throws IOException {
    boolean python = stage.kind().startsWith("SparkXGB");
    List<Path> parts = SparkStage.parts(stage.folder().resolve(python ? "model" : "data"));
    if (parts.isEmpty()) {
      throw new MalformedException("its booster is not there");
    }
    SourceFile file =
        python
            ? new SourceFile(SparkStage.joined(stage.folder().resolve("model")))
            : SourceFile.read(parts.get(0));
    SourceBooster booster = XgboostModel.read(file.xgboost(), python, settings, listener);
    for (String name : List.of("baseMarginCol", "base_margin_col")) {
      JsonNode column = stage.param(name);
      if (column.isTextual()
          && !column.asText().isEmpty()
          && !settings.has(ImportSettings.BASE_MARGIN)
          && !settings.has(ImportSettings.TREES)) {
        throw new UnsupportedSourceException(
            "adds the base margins in the column "
                + UserText.quote(column.asText())
                + " to its scores; if they are all one number, pass --base-margin X; or else"
                + " fit new weights with leafcast train, and pass --trees SOURCE");
      }
    }
    JsonNode missing = stage.param("missing");
    return booster.with(
        booster.inputs(),
        XgboostModel.missingAt(
            missing.isValueNode() && !missing.isNull() ? SourceJson.number(missing) : Double.NaN,
            settings,
            listener));
  }

  /** Where an indexer makes the label, Spark's class 1 is its second value. */
  private static @Nullable Label label(SparkStage trees, List<SparkStage> before) {
    String column = trees.param("labelCol").asText("label");
    for (SparkStage stage : before) {
      int index = stage.outputs().indexOf(column);
      if (index >= 0) {
        List<String> values =
            stage.kind().equals("StringIndexerModel")
                ? SparkPipeline.labels(stage, index)
                : List.of();
        return values.size() == 2
            ? new Label(stage.inputs().get(index), values.get(1), values.get(0), null)
            : null;
      }
    }
    return new Label(column, "1", "0", null);
  }

  /**
   * Converts Spark's two class thresholds to one. Spark predicts the class with the larger ratio of
   * probability to threshold.
   */
  private static double threshold(SparkStage trees) {
    double[] both = SourceJson.numbers(trees.param("thresholds"));
    return both.length == 2 ? both[1] / (both[0] + both[1]) : 0.5;
  }
}
