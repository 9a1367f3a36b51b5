package io.leafcast.cli.internal.demo;

import static java.util.Objects.requireNonNull;

import io.leafcast.broker.internal.EmbeddedBroker;
import io.leafcast.model.Model;
import io.leafcast.modeltopic.internal.Cluster;
import io.leafcast.modeltopic.internal.Publisher;
import io.leafcast.modeltopic.internal.Topics;
import io.leafcast.scorer.internal.Engine;
import io.leafcast.scorer.internal.Folders;
import io.leafcast.scorer.internal.Run;
import io.leafcast.scorer.internal.ScoreJob;
import io.leafcast.trainer.TrainingListener;
import io.leafcast.trainer.internal.data.Table;
import io.leafcast.trainer.internal.features.ColumnSettings;
import io.leafcast.trainer.internal.settings.Settings;
import io.leafcast.trainer.internal.training.LocalTraining;
import io.leafcast.trainer.internal.trees.TreeSettings;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.function.Function;

/** The story: train, publish, score, swap in a better model mid-stream, roll back, and count. */
public final class Demo {
  private static final Topics TOPICS = Topics.named("demo");

  private final Engine engine;
  private final Settings training;
  private final PrintWriter out;

  public Demo(Engine engine, Settings training, PrintWriter out) {
    this.engine = engine;
    // One depth, since the story waits for training twice.
    this.training = training.with(TreeSettings.DEPTH, 4);
    this.out = out;
  }

  /** Runs in a temporary folder, which it removes. An interrupt ends it early. */
  public void run(Function<Path, Material> source, boolean keepRunning)
      throws InterruptedException, IOException {
    Path folder = Files.createTempDirectory("leafcast-demo-");
    try {
      Material material = source.apply(folder);
      Future<Model> first = Stage.inBackground(() -> train(material.first(), training));
      out.format("Leafcast demo on %s%n%n", material.description());
      try (var broker = EmbeddedBroker.start(folder.resolve("broker"), 0)) {
        var cluster = new Cluster(Map.of(Cluster.SERVERS, broker.bootstrapServers()));
        out.format("1. A Kafka broker is running on %s.%n", cluster);
        var scorer = new Run(ScoreJob.of(cluster, TOPICS.name()), engine, folder.resolve("state"));
        try (var publisher = new Publisher(cluster, TOPICS)) {
          Model model = Stage.result(first);
          out.format("2. Trained version 1: %s.%n", describe(model));
          try (var stage = new Stage(scorer, material, out)) {
            tell(stage, material, publisher, model);
            if (keepRunning) {
              invite(cluster);
              stage.streamForEver(material.late());
            }
          }
        } finally {
          Thread.interrupted();
        }
      }
    } finally {
      Folders.delete(folder);
    }
  }

  private void tell(Stage stage, Material material, Publisher publisher, Model first)
      throws InterruptedException, IOException {
    publisher.publish(first, null);
    out.format(
        "3. Published it to %s. Scoring %s on %s:%n",
        TOPICS.models(), TOPICS.events(), engine.title());
    stage.stream(material.early());
    stage.awaitScores();

    if (material.drifts()) {
      stage.watch.markDrift();
      out.println("4. The audience's tastes drift. Training version 2 on the new clicks.");
    } else {
      out.println("4. Training version 2 on three times the rows, while events flow.");
    }
    Settings samePositive =
        training.with(
            ColumnSettings.POSITIVE, requireNonNull(first.definition().label()).positive());
    Model second =
        stage.streamDuring(material.late(0, 0.2), () -> train(material.second(), samePositive));

    out.format("5. Publishing version 2 mid-stream: %s.%n", describe(second));
    stage.streamDuring(material.late(0.2, 0.4), () -> publisher.publish(second, null));
    stage.stream(material.late(0.4, 0.6));
    stage.awaitScores();

    out.println("6. Rolling back.");
    stage.streamDuring(material.late(0.6, 0.8), () -> publisher.rollBack(false));
    stage.stream(material.late(0.8, 1));
    stage.awaitScores();

    out.format("%nRead back from %s:%n", TOPICS.scores());
    stage.watch.report(stage.sent());
  }

  private void invite(Cluster cluster) {
    String where = "--name " + TOPICS.name() + " --bootstrap-servers " + cluster;
    out.format("%nEvents keep flowing until Ctrl-C. In another terminal, try:%n");
    out.format("  leafcast tail --from now %s%n  leafcast models promote 2 %s%n", where, where);
  }

  private static Model train(Table table, Settings settings) {
    return LocalTraining.train(table, settings, new TrainingListener() {});
  }

  private static String describe(Model model) {
    return String.format(
        Locale.ROOT,
        "%,d trees with %,d leaves, on %d columns",
        model.definition().forest().trees().size(),
        model.definition().forest().leafCount(),
        model.columns().size());
  }
}
