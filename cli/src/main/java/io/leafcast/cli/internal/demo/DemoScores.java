package io.leafcast.cli.internal.demo;

import io.leafcast.LeafcastException;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.offsets.TopicReader;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.model.internal.definition.QualityMetrics;
import io.leafcast.model.internal.quality.QualityAccumulator;
import io.leafcast.modeltopic.internal.entries.Entry;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import io.leafcast.schemas.internal.json.JsonScoreReader;
import io.leafcast.schemas.internal.score.Flag;
import io.leafcast.schemas.internal.score.Score;
import java.io.PrintWriter;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** Reads the scores topic back: shows the first scores of each release, and measures them all. */
final class DemoScores implements AutoCloseable {
  private static final int SCORES_SHOWN = 2;
  private static final int LEAVES_SHOWN = 6;

  private final TopicReader scores;
  private final TopicReader deadLetters;
  private final PrintWriter out;
  private final Set<String> eventIds = new HashSet<>();

  private final Map<Phase, QualityAccumulator> qualities =
      new TreeMap<>(
          Comparator.comparingInt(Phase::release)
              .thenComparing(Phase::version)
              .thenComparing(Phase::drifted));
  private final Map<Phase, Long> counts = new HashMap<>();
  private long driftTime = Long.MAX_VALUE;
  private long scored;
  private long dead;
  private @Nullable Phase shown;

  private record Phase(int release, int version, boolean drifted, boolean canary) {}

  DemoScores(Cluster cluster, Topics topics, PrintWriter out) throws InterruptedException {
    scores = new TopicReader(cluster, topics.scores(), null, null);
    deadLetters = new TopicReader(cluster, topics.deadLetters(), null, null);
    this.out = out;
  }

  /** Events stamped from now on are measured apart from the earlier ones. */
  void markDrift() {
    driftTime = System.currentTimeMillis() + 1;
  }

  /** Reads the scores that have been committed since the last call. */
  void poll() throws InterruptedException {
    for (ConsumerRecord<byte[], byte[]> record : scores.poll()) {
      add(JsonScoreReader.read(record.value()).orElseThrow());
    }
  }

  long scored() {
    return scored;
  }

  /** Whether that many events have been answered, with a score or a dead letter. */
  boolean hasAnswered(long events) throws InterruptedException {
    if (scored + dead < events) {
      dead += deadLetters.poll().size();
    }
    return scored + dead >= events;
  }

  /** Prints the table, after checking that each event has one answer. */
  void report(long sent, ReleaseHistory history) {
    if (eventIds.size() != scored || scored + dead != sent) {
      throw new LeafcastException(
          "%d events were sent, but there are %d dead letters and %d scores of %d events"
              .formatted(sent, dead, scored, eventIds.size()));
    }
    String row = "  %7s  %7s  %-19s  %7s  %6s  %8s  %6s  %11s%n";
    out.format(row, "release", "version", "when", "scores", "AUC", "log loss", "NE", "calibration");
    qualities.forEach(
        (phase, quality) -> {
          QualityMetrics of = quality.figures(Double.NaN);
          out.format(
              row,
              phase.release(),
              phase.version(),
              when(phase, history.releases().get(phase.release() - 1).release()),
              String.format(Locale.ROOT, "%,d", counts.get(phase)),
              decimal(of.auc()),
              decimal(of.logLoss()),
              decimal(of.normalizedEntropy()),
              decimal(of.calibration()));
        });
    out.println();
    out.println(
        "  Each publish, promotion or rollback is a release, which says what version is live.");
    out.println(
        "  AUC is the chance that a positive event outranks a negative one: higher is better.");
    out.println(
        "  Log loss is the error of the probabilities, and NE divides it by that of always");
    out.println("  answering the average: lower is better, and above 1 is worse than no model.");
    out.println("  Calibration is the expected positives over the real ones: 1 is right.");
    String answer =
        dead == 0 ? "score" : String.format(Locale.ROOT, "score or dead letter (%,d)", dead);
    out.format(Locale.ROOT, "%n%,d events were sent, and each has exactly one %s.%n", sent, answer);
  }

  @Override
  public void close() {
    scores.close();
    deadLetters.close();
  }

  private String when(Phase phase, Entry.Release release) {
    if (release.canary() != 0) {
      return phase.canary() ? "as the canary" : "beside the canary";
    }
    return switch (release.action()) {
      case Entry.Release.PROMOTE -> "after its promotion";
      case Entry.Release.ROLLBACK -> "after the rollback";
      case Entry.Release.LEARN -> "with learnt weights";
      default ->
          driftTime == Long.MAX_VALUE
              ? "at first"
              : phase.drifted() ? "after the drift" : "before the drift";
    };
  }

  private void add(Score score) {
    scored++;
    eventIds.add(score.eventId);
    var phase =
        new Phase(
            score.release,
            score.version,
            score.eventTime >= driftTime,
            (score.flags & Flag.CANARY.bit()) != 0);
    long seen = counts.merge(phase, 1L, Long::sum);
    QualityAccumulator quality =
        qualities.computeIfAbsent(phase, first -> new QualityAccumulator());
    if (score.label != Score.NO_LABEL) {
      quality.add(score.margin, score.label == 1, score.weight);
    }
    if (seen == 1 && isWorthShowing(phase)) {
      if (shown != null) {
        out.format(
            phase.canary()
                ? "   Version %d scores its share:%n"
                : "   Swapped to version %d, with no restart:%n",
            phase.version());
      }
      shown = phase;
    }
    if (phase.equals(shown) && seen <= SCORES_SHOWN) {
      show(score);
    }
  }

  private void show(Score score) {

    String some =
        IntStream.of(score.leaves)
            .limit(LEAVES_SHOWN)
            .mapToObj(Integer::toString)
            .collect(Collectors.joining(", "));
    out.format(
        "     %-18s  version %s  probability %s  leaves [%s%s]%n",
        score.eventId,
        score.version,
        decimal(score.probability),
        some,
        score.leaves.length > LEAVES_SHOWN ? ", ..." : "");
  }

  static String decimal(double value) {
    return Double.isNaN(value) ? "-" : String.format(Locale.ROOT, "%.4f", value);
  }

  /**
   * The demo shows the first phase, and then a canary's start and each swap that a later release
   * makes.
   */
  private boolean isWorthShowing(Phase phase) {
    if (shown == null) {
      return true;
    }
    boolean changesVersion = shown.canary() || shown.version() != phase.version();
    return changesVersion && (phase.canary() || phase.release() > shown.release());
  }
}
