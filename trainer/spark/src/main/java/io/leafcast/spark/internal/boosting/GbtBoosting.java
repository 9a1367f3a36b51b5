package io.leafcast.spark.internal.boosting;

import io.leafcast.LeafcastException;
import io.leafcast.WrongCallException;
import io.leafcast.data.internal.settings.Setting;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.SlotTypes;
import io.leafcast.model.internal.definition.Tree;
import io.leafcast.spark.internal.session.CommandSession;
import io.leafcast.trainer.internal.dataset.FeatureSettings;
import io.leafcast.trainer.internal.dataset.SplitSettings;
import io.leafcast.trainer.internal.examples.Examples;
import io.leafcast.trainer.internal.features.FeaturePlan;
import io.leafcast.trainer.internal.spark.SparkSettings;
import io.leafcast.trainer.internal.trees.TreeFitter;
import io.leafcast.trainer.internal.trees.TreeSettings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.DoublePredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.attribute.NominalAttribute;
import org.apache.spark.ml.attribute.NumericAttribute;
import org.apache.spark.ml.classification.GBTClassificationModel;
import org.apache.spark.ml.classification.GBTClassifier;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.tree.CategoricalSplit;
import org.apache.spark.ml.tree.ContinuousSplit;
import org.apache.spark.ml.tree.InternalNode;
import org.apache.spark.ml.tree.Node;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.Metadata;

/**
 * Fits trees with Spark ML's GBTClassifier. It does not support missing values, so a missing number
 * is replaced by a value below all others, and a missing category by an extra code.
 */
public record GbtBoosting(CommandSession spark, Settings settings) implements TreeFitter {
  private static final double BELOW_ALL = -1e38;

  public GbtBoosting {
    if (settings.get(SparkSettings.CHECKPOINT_INTERVAL) > 0) {
      prepareCheckpoints(spark, settings);
    }
  }

  /** Fails on settings that Spark's GBT cannot follow. */
  public static void check(Settings settings) {
    String instead = "; leave it out, or use --engine spark-xgboost";
    settings.refuse(
        List.of(
            TreeSettings.LEAVES,
            TreeSettings.MIN_WEIGHT,
            FeatureSettings.PARAM,
            SparkSettings.WORKERS),
        "has no counterpart in Spark's GBT" + instead);
    Map.<Setting<?>, Object>of(
            TreeSettings.OBJECTIVE,
            "logistic",
            TreeSettings.DEVICE,
            "cpu",
            TreeSettings.PATIENCE,
            1)
        .forEach(
            (setting, only) -> {
              if (settings.has(setting) && !only.equals(settings.get(setting))) {
                throw new WrongCallException(
                    setting.flag() + " can only be " + only + " in Spark's GBT" + instead);
              }
            });
  }

  @Override
  public boolean givesLogOdds() {
    return true;
  }

  @Override
  public Forest fit(Task task) {
    FeaturePlan plan = task.plan();
    SlotTypes slots = plan.features().slots();
    int[] codes = IntStream.of(plan.treeSlots()).map(slots::cardinality).toArray();
    double[] standIns =
        IntStream.range(0, codes.length)
            .mapToDouble(
                input ->
                    codes[input] > 0
                        ? codes[input]
                        : BoosterRows.isNeverZero(plan, plan.treeSlots()[input]) ? 0 : BELOW_ALL)
            .toArray();
    // Spark needs a bin for each category. One with more than that is split by its codes' order.
    long bins = Math.min(task.settings().get(TreeSettings.BINS), task.rows().rows());
    Attribute[] kinds =
        IntStream.of(codes)
            .mapToObj(
                count ->
                    count > 0 && count < bins
                        ? NominalAttribute.defaultAttr().withNumValues(count + 1)
                        : (Attribute) NumericAttribute.defaultAttr())
            .toArray(Attribute[]::new);
    Metadata metadata = new AttributeGroup("features", kinds).toMetadata();
    BoosterRows.Vectorizer vectors =
        inputs -> Vectors.dense(BoosterRows.filled(inputs, standIns)).compressed();
    Dataset<Row> rows = BoosterRows.of(spark, task.rows(), plan, true, vectors, metadata);
    GBTClassifier classifier = classifier(task, codes.length);
    Examples validation = task.validation();
    if (validation != null) {
      classifier.setValidationIndicatorCol(BoosterRows.VALIDATES);
      rows =
          rows.union(BoosterRows.of(spark, validation, plan, false, vectors, metadata))
              .coalesce(rows.rdd().getNumPartitions());
    }
    GBTClassificationModel model = classifier.fit(rows);
    var trees = new ArrayList<Tree>();
    for (int tree = 0; tree < model.getNumTrees(); tree++) {
      var built = new Tree.Builder();
      // The log-odds are twice the sum of the trees.
      new Conversion(plan.treeSlots(), codes, standIns, 2 * model.treeWeights()[tree], built)
          .add(model.trees()[tree].rootNode());
      trees.add(built.build());
      task.progress().run();
    }
    return new Forest(0, trees);
  }

  private GBTClassifier classifier(Task task, int features) {
    Settings own = task.settings();
    var classifier =
        new GBTClassifier()
            .setWeightCol(BoosterRows.WEIGHT)
            .setMaxIter(task.rounds())
            .setMaxDepth(TreeSettings.depth(own))
            .setStepSize(own.get(TreeSettings.STEP_SIZE))
            .setMaxBins(own.get(TreeSettings.BINS))
            .setMinInstancesPerNode(own.get(TreeSettings.MIN_ROWS))
            .setMinWeightFractionPerNode(own.get(TreeSettings.MIN_WEIGHT_SHARE))
            .setMinInfoGain(own.get(TreeSettings.MIN_GAIN))
            .setSubsamplingRate(own.get(TreeSettings.SUBSAMPLE))
            .setFeatureSubsetStrategy(Integer.toString(TreeSettings.featuresTried(own, features)))
            .setSeed(own.get(SplitSettings.SEED))
            .setCacheNodeIds(own.get(SparkSettings.CACHE_NODE_IDS))
            .setCheckpointInterval(own.get(SparkSettings.CHECKPOINT_INTERVAL))
            .setMaxMemoryInMB(own.get(SparkSettings.MAX_MEMORY));
    classifier.set(classifier.validationTol().name(), own.get(TreeSettings.VALIDATION_TOLERANCE));
    return classifier;
  }

  /**
   * Sets up a checkpoint folder. Without checkpoints, each tree's RDD lineage includes all earlier
   * trees, and a long lineage overflows the stack.
   */
  private static void prepareCheckpoints(CommandSession spark, Settings settings) {
    if (spark.context.getCheckpointDir().isPresent()
        && !settings.has(SparkSettings.CHECKPOINT_DIR)) {
      return;
    }
    try {
      FileSystem shared = FileSystem.get(spark.context.hadoopConfiguration());
      boolean oneMachine = spark.context.master().startsWith("local");
      if (!oneMachine
          && shared instanceof LocalFileSystem
          && !settings.has(SparkSettings.CHECKPOINT_DIR)) {
        throw new WrongCallException(
            "Spark's GBT needs a folder that all executors reach; pass --checkpoint-dir, or"
                + " --checkpoint-interval -1");
      }
      spark.context.setCheckpointDir(
          settings
              .find(SparkSettings.CHECKPOINT_DIR)
              .orElse(
                  oneMachine
                      ? "file:" + System.getProperty("java.io.tmpdir")
                      : shared.getHomeDirectory() + "/.leafcast"));
      var own = new Path(spark.context.getCheckpointDir().get());
      FileSystem system = own.getFileSystem(spark.context.hadoopConfiguration());
      system.deleteOnExit(own);
    } catch (IOException failure) {
      throw new LeafcastException(
          "cannot make a folder for checkpoints: "
              + failure.getMessage()
              + "; name another with --checkpoint-dir",
          failure);
    }
  }

  /**
   * Converts one of Spark's trees to split on slots. Missing values go the way that their stand-ins
   * went.
   */
  private record Conversion(
      int[] slots, int[] codes, double[] standIns, double weight, Tree.Builder into) {
    void add(Node node) {
      double cover = node.impurityStats().count();
      if (!(node instanceof InternalNode inner)) {
        into.leaf(weight * node.prediction(), cover);
        return;
      }
      int input = inner.split().featureIndex();
      DoublePredicate left =
          inner.split() instanceof ContinuousSplit number
              ? value -> value <= number.threshold()
              : value ->
                  DoubleStream.of(((CategoricalSplit) inner.split()).leftCategories())
                      .anyMatch(code -> code == value);
      double gain = inner.gain() * cover;
      if (codes[input] > 0) {
        into.inSet(
            slots[input],
            IntStream.range(0, codes[input]).filter(left::test).toArray(),
            true,
            left.test(standIns[input]),
            gain,
            cover);
      } else {
        double threshold = ((ContinuousSplit) inner.split()).threshold();
        into.atMost(slots[input], threshold, left.test(standIns[input]), gain, cover);
      }
      add(inner.leftChild());
      add(inner.rightChild());
    }
  }
}
