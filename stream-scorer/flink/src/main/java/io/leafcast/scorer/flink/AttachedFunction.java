package io.leafcast.scorer.flink;

import io.leafcast.scorer.flink.internal.ScoringFunction;
import io.leafcast.scorer.internal.DeadLetter;
import io.leafcast.scorer.internal.Incoming;
import io.leafcast.scorer.internal.Outgoing;
import io.leafcast.scorer.internal.Payload;
import io.leafcast.scorer.internal.Scoring;
import io.leafcast.scorer.internal.TopicLimits;
import java.util.List;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.util.Collector;
import org.apache.flink.util.OutputTag;

/** The scorer as an operator in a user's job. */
final class AttachedFunction<V> extends ScoringFunction<V> {
  private static final long serialVersionUID = 1;

  private final Payload<V> payload;
  private final OutputTag<Tuple2<V, String>> deadLetters;

  AttachedFunction(Scoring scoring, Payload<V> payload, OutputTag<Tuple2<V, String>> deadLetters) {
    super(scoring, TopicLimits.UNKNOWN, "");
    this.payload = payload;
    this.deadLetters = deadLetters;
  }

  @Override
  public void processElement(V event, Context context, Collector<V> scores)
      throws InterruptedException {
    Long stamped = context.timestamp();
    long time = stamped == null || stamped == Long.MIN_VALUE ? System.currentTimeMillis() : stamped;
    var envelope = new Incoming("stream", 0, 0, time, null, null, List.of());
    Outgoing result = payload.score(scorer(), envelope, event);
    if (result.isDeadLetter()) {
      context.output(deadLetters, Tuple2.of(event, DeadLetter.reason(result)));
    } else {
      scores.collect(payload.value(result));
    }
  }
}
