package io.leafcast.monitor.internal.verdict;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.LeafcastException;
import io.leafcast.kafka.internal.offsets.LastRecord;
import io.leafcast.kafka.internal.offsets.TopicReader;
import io.leafcast.kafka.internal.records.RecordDecoder;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import io.leafcast.modeltopic.internal.publish.Publisher;
import io.leafcast.monitor.internal.pooled.Pool;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * A verdict from the metrics topic, with all else that its records say of the two versions since
 * the trial began.
 */
public record Judgement(Verdict verdict, TrialFigures figures) {
  /** A Metrics record is stamped after its events, but by another clock than the release is. */
  private static final Duration CLOCKS_APART = Duration.ofHours(1);

  /** Judges the trial of a version. With null it is the canary, or else the shadow. */
  public static Judgement of(
      Deployment deployment, ReleaseHistory history, @Nullable Integer version)
      throws InterruptedException {
    Trial trial =
        Trial.running(history, System.currentTimeMillis()).stream()
            .filter(each -> version == null || each.challenger() == version)
            .findFirst()
            .orElseThrow(
                () ->
                    new LeafcastException(
                        (version == null
                                ? "no version runs"
                                : "version " + version + " does not run")
                            + " as a canary or a shadow; start one with: leafcast publish MODEL"
                            + " --canary 10"));
    if (LastRecord.of(deployment.cluster(), deployment.topics().metrics()).isEmpty()) {
      return new Judgement(new Evidence().judge(trial), new TrialFigures(trial));
    }
    var evidence = new Evidence();
    var figures = new TrialFigures(trial);
    Instant from = Instant.ofEpochMilli(trial.start()).minus(CLOCKS_APART);
    try (var metrics =
            new TopicReader(
                deployment.cluster(), deployment.topics().metrics(), from, Instant.now());
        var decoder = new RecordDecoder(deployment.registry(), deployment.cluster())) {
      while (!metrics.isAtEnd()) {
        for (ConsumerRecord<byte[], byte[]> record : metrics.poll()) {
          JsonNode json = decoder.json(record.topic(), record.value(), record.headers());
          if (json == null) {
            throw new LeafcastException(
                "offset %d of %s cannot be read; if the monitor writes Avro, pass --schema-registry"
                    .formatted(record.offset(), record.topic()));
          }
          evidence.add(json);
          figures.add(json);
        }
      }
    }
    return new Judgement(evidence.judge(trial), figures);
  }

  /** Judges again as the monitor writes, until the verdict is known or the wait is over. */
  public static Judgement await(
      Deployment deployment, Publisher publisher, @Nullable Integer version, Duration wait)
      throws InterruptedException {
    Instant start = Instant.now();
    Judgement latest = of(deployment, publisher.history(), version);
    if (wait.isZero() || latest.isKnown()) {
      return latest;
    }
    // The monitor may not have created its topic yet.
    deployment.prepare();
    Instant end = start.plus(wait);
    try (var metrics =
        new TopicReader(
            deployment.cluster(), deployment.topics().metrics(), start.minus(CLOCKS_APART), null)) {
      for (boolean isOver = false; !isOver && !latest.isKnown(); ) {
        isOver = Instant.now().isAfter(end);
        if (isOver || !metrics.poll().isEmpty()) {
          latest = of(deployment, publisher.history(), latest.verdict().trial().challenger());
        }
      }
    }
    return latest;
  }

  private boolean isKnown() {
    return verdict.outcome() != Verdict.Outcome.NOT_YET_KNOWN;
  }

  /** The figures at the greatest early label age that both versions have reached. */
  public Optional<TrialFigures.Pair> early() {
    return figures.pairs().filter(pair -> pair.labelAge() != Pool.FINAL).findFirst();
  }

  /** Promotes a better challenger, and rolls a worse one back. It is empty if neither is known. */
  public Optional<ReleaseHistory.Released> act(Publisher publisher) {
    Trial trial = verdict.trial();
    return switch (verdict.outcome()) {
      case BETTER -> Optional.of(publisher.endTrial(trial.current(), trial.challenger()));
      case WORSE -> Optional.of(publisher.endTrial(trial.current(), trial.live()));
      case NOT_YET_KNOWN -> Optional.empty();
    };
  }
}
