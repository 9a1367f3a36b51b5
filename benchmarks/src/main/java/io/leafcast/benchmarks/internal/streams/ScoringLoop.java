package io.leafcast.benchmarks.internal.streams;

import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.records.WireFormat;
import io.leafcast.kafka.internal.topics.TopicLimits;
import io.leafcast.scorer.ScorerSettings;
import io.leafcast.scorer.internal.config.ScorerConfig;
import io.leafcast.scorer.internal.event.EventScorer;
import io.leafcast.scorer.internal.event.IncomingEvent;
import io.leafcast.scorer.internal.event.ScorerCounts;
import io.leafcast.scorer.internal.event.ScorerSession;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Scores blocks of events as fast as one thread can. Each second it prints their count and the
 * longest gap.
 */
public final class ScoringLoop {
  private static final int BLOCK = 64;

  private ScoringLoop() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    List<byte[]> events = Events.sample(WireFormat.Format.JSON);
    ScorerConfig scoring = ScorerSettings.of(args[1], Map.of(Cluster.SERVERS, args[0])).scoring();
    try (var session =
        new ScorerSession(
            scoring,
            new TopicLimits(true, Integer.MAX_VALUE, Integer.MAX_VALUE),
            new ScorerCounts())) {
      session.awaitReady();
      EventScorer scorer = session.newScorer();
      for (long offset = 0, last = System.nanoTime(); !System.out.checkError(); ) {
        long first = offset;
        long longest = 0;
        for (long end = last + 1_000_000_000; last < end; ) {
          var block = new ArrayList<IncomingEvent>(BLOCK);
          for (long time = System.currentTimeMillis(); block.size() < BLOCK; offset++) {
            byte[] event = events.get((int) (offset % events.size()));
            block.add(new IncomingEvent("events", 0, offset, time, null, event, List.of()));
          }
          scorer.scoreAll(
              block,
              (event, result) -> {
                if (result.isDeadLetter()) {
                  throw new IllegalStateException("a dead letter");
                }
              });
          long now = System.nanoTime();
          longest = Math.max(longest, now - last);
          last = now;
        }
        System.out.println((offset - first) + " " + longest);
      }
    }
  }
}
