package io.leafcast.scorer.internal.event;

import static java.util.Objects.requireNonNull;

import io.leafcast.LeafcastException;
import io.leafcast.enrich.internal.plan.Enrichment;
import io.leafcast.kafka.internal.records.RecordEvents;
import io.leafcast.kafka.internal.topics.HeaderNames;
import io.leafcast.kafka.internal.topics.TopicLimits;
import io.leafcast.model.internal.messages.JavaTerms;
import io.leafcast.modeltopic.internal.follow.ModelSelection;
import io.leafcast.modeltopic.internal.settings.EventLayouts;
import io.leafcast.modeltopic.internal.settings.SettingsSchedule;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.BadEventException.Kind;
import io.leafcast.schemas.internal.event.Event;
import io.leafcast.schemas.internal.json.JsonScoreWriter;
import io.leafcast.schemas.internal.score.Score;
import io.leafcast.schemas.internal.score.ScoreWriter;
import io.leafcast.schemas.internal.wire.EventDecoder;
import io.leafcast.schemas.internal.wire.SchemaId;
import io.leafcast.scorer.internal.config.ScoreContent;
import io.leafcast.scorer.internal.config.ScorerConfig;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.jspecify.annotations.Nullable;

/**
 * Turns each event into its score or its dead letter. It holds buffers, so each thread has its own.
 */
public final class EventScorer {
  private final ModelSelector selector;
  private final EventLayouts layouts;
  private final TopicLimits limits;
  private final boolean statesSettings;

  private final OutcomeListener listener;
  private final Decoding fromBytes;
  private final ScoreWriter writer;
  private final EventBlock block;
  private final Score score = new Score();
  private final List<Waiting> waiting = new ArrayList<>();
  private @Nullable OutgoingRecord last;

  /** Decodes a record into its event. */
  interface Decoding {
    Event decode(IncomingEvent incoming) throws InterruptedException;
  }

  /**
   * An event that waits for its block. One that only warms the history up has no entry and no
   * refusal.
   *
   * @param original the event under its place in the events topic
   */
  private record Waiting(
      IncomingEvent record,
      IncomingEvent original,
      EventBlock.@Nullable Entry entry,
      @Nullable BadEventException refusal,
      long readingNanos) {}

  EventScorer(
      ModelSelector selector,
      EventDecoder decoder,
      ScoreWriter writer,
      ScorerConfig config,
      TopicLimits limits,
      OutcomeListener listener) {
    fromBytes =
        incoming ->
            RecordEvents.decode(decoder, incoming.topic(), incoming.value(), incoming.headers());
    this.writer = writer;
    this.selector = selector;
    layouts =
        new EventLayouts(
            Objects.requireNonNullElse(config.fallback(), SettingsSchedule.always(config.flags())));
    this.limits = limits;

    statesSettings = !limits.equals(TopicLimits.UNKNOWN);
    this.listener = listener;
    block = new EventBlock(config.content(), limits);
    score.model = config.topics().name();
  }

  /** A scorer of events into JSON scores, which counts nothing. */
  public static EventScorer ofJson(
      ModelSelector selector, EventDecoder decoder, ScorerConfig config, TopicLimits limits) {
    return new EventScorer(
        selector, decoder, new JsonScoreWriter(), config, limits, OutcomeListener.NONE);
  }

  /** Changes what the scores that follow hold. */
  public void setContent(ScoreContent content) {
    block.content = content;
  }

  /** Reads an event without scoring it, and returns why it would become a dead letter. */
  public @Nullable BadEventException refusal(IncomingEvent incoming) throws InterruptedException {
    try {
      return read(incoming, fromBytes).refusal();
    } finally {
      block.clear();
    }
  }

  /**
   * Scores events in blocks, and hands over all their results in order before it returns. The swap
   * rule decides for each event. It waits, where it must, until an event's schema and model are
   * known.
   */
  public void scoreAll(
      List<IncomingEvent> events, BiConsumer<IncomingEvent, OutgoingRecord> results)
      throws InterruptedException {
    scoreAll(events, fromBytes, UnaryOperator.identity(), results);
  }

  /** Does the same for one event. */
  public OutgoingRecord score(IncomingEvent incoming) throws InterruptedException {
    return score(incoming, fromBytes, UnaryOperator.identity());
  }

  /** For a user's own stream, whose dead letters give their reasons in the Java API's terms. */
  OutgoingRecord scoreAttached(IncomingEvent incoming, @Nullable Decoding decoding)
      throws InterruptedException {
    try {
      return score(incoming, decoding == null ? fromBytes : decoding, JavaTerms::reworded);
    } catch (LeafcastException failure) {
      throw JavaTerms.reworded(failure);
    }
  }

  private OutgoingRecord score(
      IncomingEvent incoming, Decoding decoding, UnaryOperator<String> wording)
      throws InterruptedException {
    scoreAll(List.of(incoming), decoding, wording, (event, result) -> last = result);
    return requireNonNull(last);
  }

  private void scoreAll(
      List<IncomingEvent> events,
      Decoding decoding,
      UnaryOperator<String> wording,
      BiConsumer<IncomingEvent, OutgoingRecord> results)
      throws InterruptedException {
    for (int next = 0; next < events.size(); ) {
      try {
        while (next < events.size() && !block.isFull()) {
          waiting.add(read(events.get(next++), decoding));
        }
        finishBlock(wording, results);
      } finally {
        waiting.clear();
        block.clear();
      }
    }
  }

  private Waiting read(IncomingEvent record, Decoding decoding) throws InterruptedException {
    if (HeaderNames.last(record.headers(), HeaderNames.WARM_UP) != null) {
      return new Waiting(record, record, null, null, 0);
    }
    IncomingEvent original = record;
    try {
      Enrichment enrichment = EventHistory.of(record);
      if (enrichment != null) {
        original = EventHistory.original(record, enrichment);
        enrichment.requireWhole(record.value());
      }
      Event whole = decoding.decode(original);

      ModelSelection selection = selector.choose(original.timestamp(), limits.brokerStamped());
      // Until then, a score is the same whether its scorer had changed to the enriched events or
      // not.
      if (enrichment != null && !selector.hasHadHistory(selection, original.timestamp())) {
        enrichment = null;
      }
      EventLayouts.InEffect layout = layouts.at(original.timestamp(), selector.settings());
      long started = System.nanoTime();
      try {
        EventBlock.Entry entry =
            block.add(original, layout.rowOf(whole), enrichment, selection, layout);
        return new Waiting(record, original, entry, null, System.nanoTime() - started);
      } catch (BadEventException refused) {
        throw block.withSuggestedRoot(refused, whole, selection.model());
      }
    } catch (BadEventException refused) {
      return new Waiting(record, original, null, refused, 0);
    }
  }

  private void finishBlock(
      UnaryOperator<String> wording, BiConsumer<IncomingEvent, OutgoingRecord> results) {
    long started = System.nanoTime();
    block.walk();
    long sharedNanos = (System.nanoTime() - started) / waiting.size();
    long now = System.currentTimeMillis();
    for (int i = 0; i < waiting.size(); i++) {
      Waiting event = waiting.get(i);
      OutgoingRecord result;
      try {
        result = result(event, sharedNanos, now);
      } catch (BadEventException refused) {
        var bad =
            new BadEventException(
                refused.kind(), wording.apply(String.valueOf(refused.getMessage())));
        listener.addDeadLetter(event.original(), bad);
        result = DeadLetter.of(event.original(), bad, limits.largestDeadLetter());
      }
      results.accept(event.record(), result);
    }
  }

  private OutgoingRecord result(Waiting event, long sharedNanos, long now) {
    if (event.refusal() != null) {
      throw event.refusal();
    }
    if (event.entry() == null) {
      return OutgoingRecord.NONE;
    }
    IncomingEvent incoming = event.original();
    long started = System.nanoTime();
    block.fill(event.entry(), score);
    score.scoringNanos = event.readingNanos() + sharedNanos + (System.nanoTime() - started);
    score.eventTime = incoming.timestamp();
    score.lagMillis = Math.max(0, now - incoming.timestamp());
    var scored =
        new OutgoingRecord(
            false, incoming.key(), writer.write(score), headers(incoming, event.entry()));
    requireFits(scored);
    listener.addScore(score);
    return scored;
  }

  /** A user's own stream keeps its headers as they are. */
  private List<Header> headers(IncomingEvent incoming, EventBlock.Entry entry) {
    List<Header> headers = keptHeaders(incoming.headers());
    if (statesSettings && entry.statement() != null) {
      headers.add(entry.statement());
    }
    if (statesSettings && (score.hasUnusableLabel || EventHistory.hasBlankLabel(incoming, entry))) {
      headers.add(new RecordHeader(HeaderNames.UNKNOWN_LABEL, new byte[0]));
    }
    return headers;
  }

  private void requireFits(OutgoingRecord scored) {
    int limit = limits.largestScore();
    int room = limits.scoreCodec() == null ? limit : OutgoingRecord.room(limit);
    if (scored.size() > room) {
      throw new BadEventException(
          Kind.TOO_LARGE,
          "its score has %d bytes, and the scores topic takes %d; raise its max.message.bytes"
              .formatted(scored.size(), room));
    }
  }

  /**
   * Returns the event's headers without Leafcast's own and without the value's schema id, which
   * would be wrong on a score. The key is unchanged, so its schema id is kept.
   */
  private static List<Header> keptHeaders(Iterable<Header> headers) {
    var kept = new ArrayList<Header>(0);
    for (Header header : headers) {
      String name = header.key();
      if (!name.startsWith(HeaderNames.PREFIX)
          && !name.equals(SchemaId.HEADER)
          && !name.startsWith("apicurio.value.")) {
        kept.add(header);
      }
    }
    return kept;
  }
}
