package io.leafcast.cli.internal.demo;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.learner.internal.Learner;
import io.leafcast.learner.internal.ftrl.OnlineTrainer;
import io.leafcast.model.Model;
import io.leafcast.modeltopic.internal.publish.Publisher;
import io.leafcast.modeltopic.internal.publish.RolloutMode;
import io.leafcast.monitor.internal.verdict.Judgement;
import io.leafcast.monitor.internal.verdict.Verdict;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;

/**
 * What the demo does once version 1 is trained: score, drift, try a canary, act on its verdict, and
 * learn.
 */
record DemoScript(
    DemoCluster demoCluster,
    DemoMonitor monitor,
    DemoData data,
    Publisher publisher,
    PrintWriter out) {
  private static final double CANARY_PERCENT = 50;

  void score(Model first, String engine) throws InterruptedException {
    publisher.publish(first, null);
    out.format(
        "3. Published it. Scoring on %s, with a dashboard at %s%n",
        engine, monitor.services().address());
    out.println(
        "   Every event gets a probability, with its leaves and the version that scored it:");
    demoCluster.stream(data.early());
    demoCluster.awaitScores();
  }

  void rollOut(Deployment deployment, long since, Callable<Model> training)
      throws InterruptedException {
    if (data.drifts()) {
      demoCluster.scores.markDrift();
      out.println("4. The audience's tastes drift. Training version 2 on the new clicks.");
      out.println("   Version 1 goes on scoring, and is now out of date.");
    } else {
      out.println("4. Training version 2 on three times the rows, while events flow.");
      out.println("   Version 1 goes on scoring, since training is apart from the stream.");
    }
    Model second = demoCluster.streamDuring(data.late(0, 0.17), training);
    out.format(
        Locale.ROOT,
        "5. Publishing version 2 as a canary for %.0f%% of the events: %s.%n",
        CANARY_PERCENT,
        Demo.describe(second));
    out.println(
        "   A canary scores part of the traffic, so that the monitor can compare the two"
            + " versions.");
    demoCluster.streamDuring(
        data.late(0.17, 0.24),
        () -> publisher.publish(second, null, RolloutMode.of(CANARY_PERCENT, false)));
    demoCluster.stream(data.late(0.24, 0.43));
    demoCluster.awaitScores();
    long scored = demoCluster.scores.scored();
    List<JsonNode> windows =
        demoCluster.streamDuring(data.late(0.43, 0.5), () -> monitor.awaitWindows(scored));
    if (data.drifts()) {
      out.format("   The monitor: %s.%n", DemoMonitor.drift(windows, since));
    }
    Judgement judgement = judge(deployment);
    Verdict verdict = judgement.verdict();
    out.format(
        "   The verdict for the canary: %s.%n   %s%n",
        verdict.outcome().code().replace('-', ' '), verdict.evidence());
    if (verdict.outcome() == Verdict.Outcome.BETTER) {
      out.println("6. Promoting version 2.");
      out.println("   The running scorer changes over by itself, and skips no event.");
      release(0.5, 0.57, 0.61, () -> judgement.act(publisher));
      out.println("7. Rolling back to version 1, to show a second way to repair it.");
    } else {
      out.println("6. Version 2 is not promoted.");
      out.println(
          verdict.outcome() == Verdict.Outcome.WORSE
              ? "   A version that measures worse never gets all the traffic."
              : "   In production, the canary would run until the verdict is known.");
      out.println("7. Rolling back, which ends the canary.");
    }
    out.println("   One command undoes a release, since earlier versions stay in the topic.");
    release(
        verdict.outcome() == Verdict.Outcome.BETTER ? 0.61 : 0.5,
        0.68,
        0.72,
        () -> publisher.rollBack(false));
  }

  /** Learns from the examples of the late events, which began at {@code since}. */
  void learn(Deployment deployment, long since, Path stateDir) throws InterruptedException {
    out.println(
        "8. Keeping version 1, and learning new weights for its trees from the joined labels.");
    out.println(
        "   This is the learner, which follows a change in seconds and needs no new trees.");
    long scored = demoCluster.scores.scored();
    // Half of the examples measure the candidate, so that there is one release at most.
    var settings =
        OnlineTrainer.Settings.DEFAULTS.withEvery(Math.max(1, (scored - data.early().size()) / 2));
    release(
        0.72,
        0.79,
        1,
        () -> {
          // The learner never overrides a rollback, so a person has to let it go on.
          publisher.pauseLearner(false);
          monitor.awaitWindows(scored);
          var learner =
              new Learner(
                  new Learner.Job(
                      deployment, settings, Instant.ofEpochMilli(since), Instant.now(), false),
                  stateDir);
          learner.run();
          boolean released = learner.counts().released().get() > 0;
          out.format(
              Locale.ROOT,
              "   The learner read %,d examples, and %s.%n",
              learner.counts().learnt().get(),
              released
                  ? "released version 3, which had passed a test on the later half"
                  : "holds back: " + learner.counts().currentHold().text());
          Publisher.awaitEffect();
          return learner;
        });
  }

  /** A verdict may be asked for again, so an open one gets the events that have come since. */
  private Judgement judge(Deployment deployment) throws InterruptedException {
    Judgement first = Judgement.of(deployment, publisher.history(), null);
    if (first.verdict().outcome() != Verdict.Outcome.NOT_YET_KNOWN) {
      return first;
    }
    demoCluster.awaitScores();
    monitor.awaitWindows(demoCluster.scores.scored());
    return Judgement.of(deployment, publisher.history(), null);
  }

  /**
   * Streams the late events from {@code from} to {@code inEffect} while the release is made, and
   * the rest up to {@code to} once it is in effect.
   */
  private void release(double from, double inEffect, double to, Callable<?> releasing)
      throws InterruptedException {
    demoCluster.streamDuring(data.late(from, inEffect), releasing);
    demoCluster.stream(data.late(inEffect, to));
    demoCluster.awaitScores();
  }
}
