package io.leafcast.benchmarks.internal.streams;

import io.leafcast.modeltopic.internal.Cluster;
import io.leafcast.scorer.ScorerSettings;
import io.leafcast.scorer.internal.Counts;
import io.leafcast.scorer.internal.EventScorer;
import io.leafcast.scorer.internal.Incoming;
import io.leafcast.scorer.internal.Scoring;
import io.leafcast.scorer.internal.Session;
import io.leafcast.scorer.internal.TopicLimits;
import io.leafcast.scorer.internal.Wire;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/**
 * Scores events as fast as one thread can. Each second it prints their count and the longest gap.
 */
public final class ScoringLoop {
  private ScoringLoop() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    List<byte[]> events = Events.sample(Wire.Format.JSON);
    Scoring scoring = ScorerSettings.of("swap", Map.of(Cluster.SERVERS, args[0])).scoring();
    try (var session =
        new Session(
            scoring, new TopicLimits(true, Integer.MAX_VALUE, Integer.MAX_VALUE), new Counts())) {
      session.awaitReady();
      EventScorer scorer = session.newScorer();
      for (long offset = 0, last = System.nanoTime(); !System.out.checkError(); ) {
        long first = offset;
        long longest = 0;
        for (long end = last + 1_000_000_000; last < end; offset++) {
          if (scorer
              .score(
                  new Incoming(
                      "events",
                      0,
                      offset,
                      System.currentTimeMillis(),
                      null,
                      events.get((int) (offset % events.size())),
                      List.of()))
              .isDeadLetter()) {
            throw new IllegalStateException("a dead letter");
          }
          long now = System.nanoTime();
          longest = Math.max(longest, now - last);
          last = now;
        }
        System.out.println((offset - first) + " " + longest);
      }
    }
  }
}
