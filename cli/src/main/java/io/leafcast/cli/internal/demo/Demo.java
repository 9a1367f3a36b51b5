package io.leafcast.cli.internal.demo;

import static java.util.Objects.requireNonNull;

import io.leafcast.ProgressListener;
import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.table.Table;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.model.Model;
import io.leafcast.modeltopic.internal.publish.Publisher;
import io.leafcast.scorer.internal.run.ScoreEngine;
import io.leafcast.trainer.internal.training.LocalTraining;
import io.leafcast.trainer.internal.trees.TreeSettings;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Locale;
import java.util.concurrent.Future;

/** Starts a broker and a pipeline, and runs the {@link DemoScript} on them. */
public final class Demo {

  private final ScoreEngine engine;
  private final Settings training;
  private final PrintWriter out;

  public Demo(ScoreEngine engine, Settings training, PrintWriter out) {
    this.engine = engine;
    // The depth is fixed instead of searched for, since the demo waits for training twice.
    this.training = training.with(TreeSettings.DEPTH, 4);
    this.out = out;
  }

  /** Keeps its files in the folder. An interrupt ends it early. */
  public void run(DemoData data, Path folder, boolean keepRunning) throws InterruptedException {
    Future<Model> first = DemoServices.inBackground(() -> train(data.first(), training));
    out.format("Leafcast demo on %s%n%n", data.description());
    try (var services = new DemoServices(folder, engine, 0, out)) {
      runScript(services, data, first, folder, keepRunning);
    }
  }

  private void runScript(
      DemoServices services, DemoData data, Future<Model> first, Path folder, boolean keepRunning)
      throws InterruptedException {
    Deployment deployment = services.deployment;
    services.start();
    try (var publisher = new Publisher(deployment)) {
      Model model = DemoServices.result(first);
      out.format("2. Trained version 1: %s.%n", describe(model));
      out.println(
          "   Each tree puts an event in one leaf, and a logistic regression weighs those leaves.");
      Settings samePositive =
          training.with(
              ColumnSettings.POSITIVE, requireNonNull(model.definition().label()).positive());
      try (var demoCluster = new DemoCluster(services, data, out)) {

        var script = new DemoScript(demoCluster, new DemoMonitor(services), data, publisher, out);
        script.score(model, engine.kind().title);
        long since = System.currentTimeMillis();
        script.rollOut(deployment, since, () -> train(data.second(), samePositive));
        script.learn(deployment, since, folder.resolve("learner"));
        out.format(
            "%nHow good the scores were, as read back from the topic %s:%n",
            deployment.topics().scores());
        demoCluster.scores.report(demoCluster.sent(), publisher.history());
        if (keepRunning) {
          printNextSteps(services);
          demoCluster.streamForEver(data.late());
        }
      }
    }
  }

  private void printNextSteps(DemoServices services) {
    String where =
        "--name " + DemoServices.NAME + " --bootstrap-servers " + services.deployment.cluster();
    out.format("%nThe dashboard is at %s%n", services.address());
    out.format("Events keep flowing until Ctrl-C. In another terminal, try:%n");
    out.format("  leafcast tail --from now %s%n  leafcast models promote 2 %s%n", where, where);
  }

  private static Model train(Table table, Settings settings) {
    return LocalTraining.train(table, null, settings, ProgressListener.SILENT);
  }

  static String describe(Model model) {
    return String.format(
        Locale.ROOT,
        "%,d trees with %,d leaves, on %d columns",
        model.treeCount(),
        model.leafCount(),
        model.columns().size());
  }
}
