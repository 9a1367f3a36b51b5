package io.leafcast.cli.internal.demo;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.learner.internal.Learner;
import io.leafcast.learner.internal.ftrl.OnlineTrainer;
import io.leafcast.model.Model;
import io.leafcast.modeltopic.internal.publish.Publisher;
import io.leafcast.modeltopic.internal.publish.RolloutMode;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;

/**
 * What the demo does once version 1 is trained: score, drift, canary, promote, roll back and learn.
 */
record DemoScript(
    DemoCluster demoCluster,
    DemoMonitor monitor,
    DemoData data,
    Publisher publisher,
    PrintWriter out) {
  private static final double CANARY_PERCENT = 30;

  void score(Model first, String engine) throws InterruptedException, IOException {
    publisher.publish(first, null);
    out.format(
        "3. Published it. Scoring on %s, with a dashboard at %s%n", engine, monitor.address());
    demoCluster.stream(data.early());
    demoCluster.awaitScores();
  }

  void rollOut(Callable<Model> training) throws InterruptedException, IOException {
    long since = System.currentTimeMillis();
    if (data.drifts()) {
      demoCluster.scores.markDrift();
      out.println("4. The audience's tastes drift. Training version 2 on the new clicks.");
    } else {
      out.println("4. Training version 2 on three times the rows, while events flow.");
    }
    Model second = demoCluster.streamDuring(data.late(0, 0.22), training);
    out.format(
        Locale.ROOT,
        "5. Publishing version 2 as a canary for %.0f%% of the events: %s.%n",
        CANARY_PERCENT,
        Demo.describe(second));
    demoCluster.streamDuring(
        data.late(0.22, 0.3),
        () -> publisher.publish(second, null, RolloutMode.of(CANARY_PERCENT, false)));
    demoCluster.stream(data.late(0.3, 0.42));
    demoCluster.awaitScores();
    long scored = demoCluster.scores.scored();
    List<JsonNode> windows =
        demoCluster.streamDuring(data.late(0.42, 0.54), () -> monitor.awaitWindows(scored));
    out.format(
        "  The monitor: %s%s.%n",
        DemoMonitor.canary(windows), data.drifts() ? "; " + DemoMonitor.drift(windows, since) : "");
    out.println("6. Promoting version 2.");
    release(0.54, 0.62, 0.68, () -> publisher.promote(2, null));
    out.println("7. Rolling back.");
    release(0.68, 0.76, 0.81, () -> publisher.rollBack(false));
  }

  void learn(Deployment deployment, Path stateDir) throws InterruptedException, IOException {
    out.println(
        "8. Keeping version 1, and learning new weights for its trees from the joined labels.");
    // More than half of what version 1 has scored, so that there is one release at most.
    long every = Math.max(1, demoCluster.scores.scoredBy(1) * 2 / 3);
    long scored = demoCluster.scores.scored();
    var settings =
        new OnlineTrainer.Settings(
            every,
            OnlineTrainer.Settings.DEFAULTS.learningRate(),
            OnlineTrainer.Settings.DEFAULTS.rateChange());
    release(
        0.81,
        0.9,
        1,
        () -> {
          // The learner never overrides a rollback, so a person's promotion has to follow it.
          publisher.promote(1, null);
          monitor.awaitWindows(scored);
          var learner =
              new Learner(
                  new Learner.Job(deployment, settings, null, Instant.now(), false), stateDir);
          learner.run();
          boolean released = learner.counts().released().get() > 0;
          out.format(
              Locale.ROOT,
              "  The learner read %,d examples, and %s.%n",
              learner.counts().learnt().get(),
              released ? "released version 3" : "has no better weights to release");
          Publisher.awaitEffect();
          return learner;
        });
  }

  /**
   * Streams the late events from {@code from} to {@code inEffect} while the release is made, and
   * the rest up to {@code to} once it is in effect.
   */
  private void release(double from, double inEffect, double to, Callable<?> releasing)
      throws InterruptedException, IOException {
    demoCluster.streamDuring(data.late(from, inEffect), releasing);
    demoCluster.stream(data.late(inEffect, to));
    demoCluster.awaitScores();
  }
}
