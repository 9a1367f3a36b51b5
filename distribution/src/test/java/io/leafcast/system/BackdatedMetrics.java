package io.leafcast.system;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.math.Logistic;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes the Metrics records that a monitor would have written of made-up events, at any times. */
final class BackdatedMetrics {
  static final int EVENTS = 1280;

  private static final int GROUPS = 64;
  private static final double RATE = 0.2;

  /**
   * One version's events in one window.
   *
   * @param skill from 0, where its scores say nothing of the labels, to 1, where they are right
   */
  record Window(int version, long start, long end, double skill) {}

  private final SplittableRandom random = new SplittableRandom(1);
  private final Site site;
  private final Provenance training;

  BackdatedMetrics(Site site, Provenance training) {
    this.site = site;
    this.training = training;
    TopicSetup.prepareFeedback(site.cluster, site.topics);
  }

  /** All of the drifted column's values lie in its first bin. The others are as in training. */
  void counts(Window window, String driftedColumn) {
    ObjectNode record = record(window).put("scored", EVENTS).put("withFeatures", EVENTS);
    ObjectNode drift = record.withObjectProperty("drift");
    fill(drift.putArray("scoreCounts"), training.scores().allShares());
    training
        .columns()
        .forEach(
            (name, seen) -> {
              double[] shares = seen.allShares();
              if (name.equals(driftedColumn)) {
                Arrays.setAll(shares, bin -> bin == 0 ? 1 : 0);
              }
              fill(drift.withObjectProperty("featureCounts").putArray(name), shares);
              record.withObjectProperty("missing").put(name, seen.missingShare());
            });
    Stream.generate(() -> Math.floor(2 * margin()) / 2)
        .limit(EVENTS)
        .collect(Collectors.groupingBy(margin -> margin, Collectors.counting()))
        .forEach(
            (margin, count) ->
                record
                    .withArrayProperty("bins")
                    .addObject()
                    .put("fromMargin", margin)
                    .put("scored", count));
    send(record);
  }

  void early(Window window, long labelAge) {
    ObjectNode record = record(window);
    measure(window, true, record.putObject("early").put("labelAge", labelAge));
    send(record);
  }

  /** With no labels, every event is a negative. A release other than 0 is one with a trial. */
  void finished(Window window, boolean hasLabels, int release) {
    ObjectNode record = record(window);
    double[] losses = measure(window, hasLabels, record);
    if (release > 0) {
      ObjectNode arm =
          record.putArray("arms").addObject().put("release", release).put("labelled", EVENTS);
      arm.set("positives", record.get("positives"));
      for (double loss : losses) {
        arm.withArrayProperty("weights").add(EVENTS / GROUPS);
        arm.withArrayProperty("losses").add(loss);
      }
    }
    send(record);
  }

  /** Returns the loss of each group of keys. */
  private double[] measure(Window window, boolean hasLabels, ObjectNode into) {

    var steps = new TreeMap<Integer, int[]>();
    var losses = new double[GROUPS];
    var byLabelAndAlert = new int[2][2];
    double expected = 0;
    for (int event = 0; event < EVENTS; event++) {
      double margin = margin();
      double truth = window.skill() * Logistic.probability(margin) + (1 - window.skill()) * RATE;
      int label = hasLabels && random.nextDouble() < truth ? 1 : 0;
      steps.computeIfAbsent((int) Math.floor(32 * margin), first -> new int[2])[label]++;
      losses[event % GROUPS] += Logistic.loss(margin, label == 1);
      byLabelAndAlert[label][margin > 0 ? 1 : 0]++;
      expected += Logistic.probability(margin);
    }
    int positives = byLabelAndAlert[1][0] + byLabelAndAlert[1][1];
    ObjectNode sums =
        into.put("labelled", EVENTS)
            .put("positives", positives)
            .putObject("sums")
            .put("weight", EVENTS)
            .put("positiveWeight", positives)
            .put("expected", expected)
            .put("loss", Arrays.stream(losses).sum())
            .put("truePositives", byLabelAndAlert[1][1])
            .put("falsePositives", byLabelAndAlert[0][1]);
    steps.forEach(
        (step, counts) -> {
          sums.withArrayProperty("steps").add(step);
          sums.withArrayProperty("negativesByStep").add(counts[0]);
          sums.withArrayProperty("positivesByStep").add(counts[1]);
        });
    return losses;
  }

  private double margin() {
    return -1.8 + 1.3 * random.nextGaussian();
  }

  private static void fill(ArrayNode counts, double[] shares) {
    Arrays.stream(shares).forEach(share -> counts.add(Math.round(EVENTS * share)));
  }

  private static ObjectNode record(Window window) {
    ObjectNode record =
        Commands.JSON
            .createObjectNode()
            .put("version", window.version())
            .put("windowStart", window.start())
            .put("windowEnd", window.end());
    record.putObject("drift");
    record.putArray("bins");
    return record;
  }

  private void send(ObjectNode record) {
    Cluster.await(site.send(site.topics.metrics(), null, site.name, record.toString()));
  }
}
