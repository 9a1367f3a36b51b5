package io.leafcast.spark.internal.boosting;

import io.leafcast.LeafcastException;
import io.leafcast.WrongCallException;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.importer.internal.xgboost.XgboostJson;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.spark.internal.session.CommandSession;
import io.leafcast.trainer.internal.examples.Examples;
import io.leafcast.trainer.internal.features.FeaturePlan;
import io.leafcast.trainer.internal.spark.SparkSettings;
import io.leafcast.trainer.internal.trees.EarlyStopping;
import io.leafcast.trainer.internal.trees.LocalBoosting;
import io.leafcast.trainer.internal.trees.NativeLibrary;
import io.leafcast.trainer.internal.trees.SmallLeaves;
import io.leafcast.trainer.internal.trees.TreeFitter;
import io.leafcast.trainer.internal.trees.TreeInputs;
import io.leafcast.trainer.internal.trees.TreeSettings;
import io.leafcast.trainer.internal.trees.XgboostParameters;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import ml.dmlc.xgboost4j.java.XGBoostError;
import ml.dmlc.xgboost4j.scala.Booster;
import ml.dmlc.xgboost4j.scala.spark.XGBoost;
import ml.dmlc.xgboost4j.scala.spark.XGBoostEstimator;
import ml.dmlc.xgboost4j.scala.spark.XGBoostRanker;
import ml.dmlc.xgboost4j.scala.spark.XGBoostRegressor;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.Metadata;
import scala.Tuple2;
import scala.collection.JavaConverters;

/** Fits trees with XGBoost4J-Spark, with the parameters that local training would use. */
public record XgboostBoosting(CommandSession spark, Settings settings) implements TreeFitter {
  /**
   * The fewest rows for each worker. A worker with no rows would leave the others waiting for ever.
   */
  private static final int ROWS_FOR_A_WORKER = 100;

  public XgboostBoosting {
    int workers = settings.find(SparkSettings.WORKERS).orElse(1);
    if (spark.context.isLocal()) {
      if (workers > spark.slots()) {
        throw new WrongCallException(
            "--workers is "
                + workers
                + ", but they all run at once and Spark has "
                + spark.slots()
                + " task slots; lower it, or pass --master 'local["
                + workers
                + "]'");
      }
      NativeLibrary.load(XgboostParameters.device(settings));
    }
  }

  /** Fails on settings that XGBoost4J-Spark cannot follow. */
  public static void check(Settings settings) {
    settings.refuse(SparkSettings.OF_GBT, "is only for --engine spark-gbt; leave it out");
    XgboostParameters.check(settings);
    if (XgboostParameters.device(settings).contains(":")) {
      throw new WrongCallException(
          "--device cannot name one GPU on Spark, which assigns them; pass --device cuda");
    }
  }

  @Override
  public boolean givesLogOdds() {
    return XgboostParameters.isLogistic(settings);
  }

  @Override
  public Forest fit(Task task) {
    FeaturePlan plan = task.plan();
    Examples validation = task.validation();
    boolean sparse =
        IntStream.of(plan.treeSlots()).allMatch(slot -> BoosterRows.isNeverZero(plan, slot));
    var standIns = new double[plan.treeSlots().length];
    Arrays.fill(standIns, sparse ? 0 : Double.NaN);
    BoosterRows.Vectorizer vectors =
        inputs ->
            sparse
                ? Vectors.dense(BoosterRows.filled(inputs, standIns)).toSparse()
                : Vectors.dense(BoosterRows.filled(inputs, standIns));
    long fewest =
        Math.min(task.rows().rows(), validation == null ? Long.MAX_VALUE : validation.rows());
    int workers =
        (int)
            Math.max(
                1,
                Math.min(
                    settings.find(SparkSettings.WORKERS).orElse(spark.slots()),
                    fewest / ROWS_FOR_A_WORKER));

    Map<String, Object> parameters = XgboostParameters.of(task.settings(), standIns.length);
    parameters.putIfAbsent("nthread", spark.context.getConf().getInt("spark.task.cpus", 1));
    parameters.put("silent", 1);
    XGBoostEstimator<?, ?> estimator =
        XgboostParameters.isRanking(settings)
            ? new XGBoostRanker().setGroupCol(BoosterRows.GROUP)
            : new XGBoostRegressor();
    if (!XgboostParameters.isRanking(settings)) {
      estimator.setWeightCol(BoosterRows.WEIGHT);
    }
    estimator.setNumRound(task.rounds());
    estimator.setNumWorkers(workers);
    estimator.setForceRepartition(true);
    estimator.setMissing((float) standIns[0]);
    estimator.setFeatureTypes(TreeInputs.types(plan));
    estimator.set("device", String.valueOf(parameters.get("device")));
    // Without an explicit address, the tracker finds its own by probing an external one.
    estimator.setRabitTrackerHostIp(driverAddress());
    if (validation != null) {
      estimator.setEvalDataset(
          BoosterRows.of(spark, validation, plan, false, vectors, Metadata.empty()));
      estimator.setNumEarlyStoppingRounds(settings.get(TreeSettings.PATIENCE));
    }
    var trained =
        train(
            estimator,
            BoosterRows.of(spark, task.rows(), plan, true, vectors, Metadata.empty()),
            parameters);
    Booster booster = trained._1();
    try {
      if (validation != null) {
        booster.setAttr(
            "best_iteration",
            Integer.toString(bestRounds(booster, trained._2().apply("eval"), parameters) - 1));
      }
      Forest forest =
          XgboostJson.forest(booster.toByteArray("json"), plan.treeSlots(), TreeInputs.LARGEST);
      forest.trees().forEach(tree -> task.progress().run());
      return SmallLeaves.prune(forest, task.rows(), plan, settings);
    } catch (XGBoostError failure) {
      throw LocalBoosting.explained(failure);
    } finally {
      booster.dispose();
    }
  }

  /**
   * Runs the steps of the estimator's own fit, but passes on all parameters. The estimator would
   * drop those that it has no setter for, such as DART's or the one that silences it.
   */
  private Tuple2<Booster, scala.collection.immutable.Map<String, float[]>> train(
      XGBoostEstimator<?, ?> estimator, Dataset<Row> rows, Map<String, Object> parameters) {
    estimator.validate(rows);
    var prepared = estimator.preprocess(rows);
    return XGBoost.train(
        estimator.toRdd(prepared._1(), prepared._2()),
        estimator.getRuntimeParameters(
            spark.context.isLocal(), estimator.getRuntimeParameters$default$2()),
        JavaConverters.mapAsScalaMap(parameters).toMap(scala.Predef.$conforms()));
  }

  /**
   * Returns the best number of rounds. XGBoost's early stopping uses only the patience, so the
   * tolerance is applied afterwards to the recorded losses.
   */
  private int bestRounds(Booster booster, float[] losses, Map<String, Object> parameters)
      throws XGBoostError {
    double sign =
        EarlyStopping.higherIsBetter(
                String.valueOf(
                    parameters.getOrDefault(
                        "eval_metric", XgboostParameters.isRanking(settings) ? "ndcg" : "loss")))
            ? -1
            : 1;
    long rounds = booster.getNumBoostedRound();
    var stopping = new EarlyStopping(settings);
    boolean goesOn = true;
    for (int round = 0; round < rounds && goesOn; round++) {
      goesOn = stopping.goesOnAfter(sign * losses[round]);
    }
    return stopping.bestRounds();
  }

  private String driverAddress() {
    String host = spark.context.getConf().get("spark.driver.host");
    try {
      return InetAddress.getByName(host).getHostAddress();
    } catch (UnknownHostException unknown) {
      throw new LeafcastException(
          "XGBoost's tracker needs the driver's address, and "
              + host
              + " has none; pass --conf spark.driver.host=ADDRESS",
          unknown);
    }
  }
}
