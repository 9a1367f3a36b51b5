package io.leafcast.scorer.internal.event;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.leafcast.LeafcastException;
import io.leafcast.history.internal.plan.Enrichment;
import io.leafcast.history.internal.plan.HistorySelector;
import io.leafcast.internal.messages.JavaTerms;
import io.leafcast.kafka.internal.records.HeaderNames;
import io.leafcast.kafka.internal.records.RecordEvents;
import io.leafcast.kafka.internal.topics.TopicLimits;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryValues;
import io.leafcast.model.internal.kernel.CompiledModel;
import io.leafcast.model.internal.kernel.RowScorer;
import io.leafcast.modeltopic.internal.follow.ModelSelection;
import io.leafcast.schemas.internal.bytes.Bytes;
import io.leafcast.schemas.internal.envelope.EventRoot;
import io.leafcast.schemas.internal.envelope.RootSuggestion;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.BadEventException.Kind;
import io.leafcast.schemas.internal.event.Event;
import io.leafcast.schemas.internal.event.FlatFields;
import io.leafcast.schemas.internal.score.Score;
import io.leafcast.schemas.internal.score.ScoreWriter;
import io.leafcast.schemas.internal.wire.EventDecoder;
import io.leafcast.schemas.internal.wire.SchemaId;
import io.leafcast.scorer.internal.config.ScoreContent;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/**
 * Turns an event into its score or its dead letter. It holds buffers, so each thread has its own.
 */
public final class EventScorer {
  /**
   * Buffers are kept for this many models, for a live version, a canary and a shadow on both sides
   * of a swap.
   */
  private static final int MODELS_KEPT = 6;

  private final ModelSelector selector;
  private final ScoreContent content;
  private final @Nullable EventRoot root;
  private final TopicLimits limits;
  private final OutcomeListener listener;
  private final Decoding fromBytes;
  private final ScoreWriter writer;
  private final Score score = new Score();
  private final List<Buffers> newestFirst = new ArrayList<>();

  private record Buffers(
      CompiledModel model, FeatureRow row, RowScorer scorer, @Nullable HistorySelector history) {}

  /** The history of the event that is being scored, if it has come through enrich. */
  private @Nullable Enrichment enrichment;

  /** Decodes a record into its event. */
  interface Decoding {
    Event decode(IncomingEvent incoming) throws InterruptedException;
  }

  EventScorer(
      ModelSelector selector,
      EventDecoder decoder,
      ScoreWriter writer,
      ScoreContent content,
      TopicLimits limits,
      OutcomeListener listener) {
    fromBytes =
        incoming ->
            RecordEvents.decode(decoder, incoming.topic(), incoming.value(), incoming.headers());
    this.writer = writer;
    this.selector = selector;
    this.content = content;
    root = content.eventRoot() == null ? null : EventRoot.parse(content.eventRoot());
    this.limits = limits;
    this.listener = listener;
    score.model = content.model();
  }

  /** Waits, where it must, until the event's schema and model are known. */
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
      IncomingEvent record, Decoding decoding, UnaryOperator<String> wording)
      throws InterruptedException {
    if (HeaderNames.last(record.headers(), HeaderNames.WARM_UP) != null) {
      return OutgoingRecord.NONE;
    }
    IncomingEvent incoming = record;
    try {
      enrichment = EventHistory.of(record);
      if (enrichment != null) {
        incoming = EventHistory.original(record, enrichment);
        enrichment.requireWhole(record.value());
      }
      Event whole = decoding.decode(incoming);
      Event event = root == null ? whole : root.rowOf(whole);
      ModelSelection selection = selector.choose(incoming.timestamp(), limits.brokerStamped());
      long started = System.nanoTime();
      try {
        fill(incoming, event, selection);
      } catch (BadEventException refused) {
        throw withSuggestedRoot(refused, whole, selection.model());
      }
      score.shadow = selection.shadow() == null ? null : shadow(event, selection.shadow());
      score.scoringNanos = System.nanoTime() - started;
      var scored =
          new OutgoingRecord(
              false, incoming.key(), writer.write(score), keptHeaders(incoming.headers()));
      requireFits(scored);
      listener.addScore(score);
      return scored;
    } catch (BadEventException refused) {
      var bad =
          new BadEventException(
              refused.kind(), wording.apply(String.valueOf(refused.getMessage())));
      listener.addDeadLetter(incoming, bad);
      return DeadLetter.of(incoming, bad, limits.largestDeadLetter());
    }
  }

  private BadEventException withSuggestedRoot(
      BadEventException refused, Event whole, @Nullable Model model) {
    if (model == null) {
      return refused;
    }
    FeatureRow row = buffersFor(model.compiled()).row();
    if (refused.kind() == Kind.NO_COLUMNS) {
      return RootSuggestion.forColumns(
          refused,
          whole,
          model.definition().features().ownFields().stream().map(Column::name).toList(),
          content.eventRoot());
    }
    return refused.kind() == Kind.WRONG_KIND && root == null
        ? RootSuggestion.forWrappedValues(refused, whole, row::readFields)
        : refused;
  }

  /**
   * Scores with the shadow version, or returns null if it cannot read the event, since a shadow
   * must never change the answer.
   */
  private Score.@Nullable Shadow shadow(Event event, ModelSelection selection) {
    try {
      Buffers buffers = read(event, selection);
      RowScorer scorer = buffers.scorer();
      scorer.score(buffers.row());
      return new Score.Shadow(
          selection.version(),
          scorer.probability(),
          scorer.margin(),
          scorer.isPositive() ? 1 : 0,
          scorer.leaves());
    } catch (BadEventException unsuited) {
      return null;
    }
  }

  private Buffers read(Event event, ModelSelection selection) {
    Model model = selection.model();
    if (model == null) {
      throw new BadEventException(
          Kind.PRUNED_VERSION,
          "the event needs version %d, which was pruned; score it with --use latest"
              .formatted(selection.version()));
    }
    Buffers buffers = buffersFor(model.compiled());
    buffers.row().read(event, history(buffers));
    return buffers;
  }

  /** Reads the event for the version that answers, which must never go without its history. */
  private Buffers readToAnswer(Event event, ModelSelection selection) {
    if (enrichment == null
        && limits.rawEvents()
        && selection.model() != null
        && selection.model().definition().features().history() != null) {
      throw EventHistory.notEnriched(selection.version());
    }
    return read(event, selection);
  }

  private @Nullable HistoryValues history(Buffers buffers) {
    return enrichment == null || buffers.history() == null
        ? null
        : buffers.history().select(enrichment);
  }

  @SuppressWarnings(
      "ReferenceEquality") // The row is reused only if it was read for this selection.
  private void fill(IncomingEvent incoming, Event event, ModelSelection live) {
    ModelSelection selection = live;
    Buffers readForItsId = null;
    if (live.canary() != null) {
      // The event's key decides whether the canary scores it. With no key, its id does.
      byte[] key = incoming.key();
      if (key == null || key.length == 0) {
        readForItsId = content.idField() == null ? null : readToAnswer(event, live);
        key =
            (readForItsId == null ? incoming.position() : id(incoming, readForItsId.row()))
                .getBytes(UTF_8);
      }
      selection = live.forKey(key);
    }
    Buffers buffers =
        readForItsId != null && selection == live ? readForItsId : readToAnswer(event, selection);
    buffers.scorer().score(buffers.row());
    buffers.scorer().fill(buffers.row(), score, content.withOneHot());
    buffers.scorer().explain(buffers.row(), content.reasons(), score);
    score.eventId = id(incoming, buffers.row());
    score.eventTime = incoming.timestamp();
    score.version = selection.version();
    score.release = selection.release();
    score.flags = selection.flags();
    score.features =
        EventHistory.withKeys(content.withFeatures() ? features(buffers, event) : null, enrichment);
    score.lagMillis = Math.max(0, System.currentTimeMillis() - incoming.timestamp());
  }

  private FlatFields features(Buffers buffers, Event event) {
    FlatFields fields = buffers.row().fieldsOf(event);
    HistoryValues values = history(buffers);
    for (int i = 0; values != null && i < values.size(); i++) {
      fields.put(requireNonNull(buffers.history()).names().get(i), values.get(i));
    }
    return fields;
  }

  private Buffers buffersFor(CompiledModel model) {
    for (int i = 0; i < newestFirst.size(); i++) {
      if (newestFirst.get(i).model() == model) {
        return newestFirst.get(i);
      }
    }
    if (newestFirst.size() == MODELS_KEPT) {
      newestFirst.remove(MODELS_KEPT - 1);
    }
    HistoryDefinition history = model.definition().features().history();
    newestFirst.add(
        0,
        new Buffers(
            model,
            model.newRow(content.idField()),
            model.newScorer(),
            history == null ? null : new HistorySelector(history)));
    return newestFirst.get(0);
  }

  private String id(IncomingEvent incoming, FeatureRow row) {
    if (content.idFromKey()) {
      byte[] key = incoming.key();
      if (key == null || key.length == 0) {
        throw new BadEventException(Kind.NO_ID, "the event has no key, which --id-from-key needs");
      }
      return Bytes.text(key);
    }
    if (content.idField() == null) {
      return incoming.position();
    }
    String id = row.id();
    if (id == null) {
      throw new BadEventException(
          Kind.NO_ID, "the event has no value in " + content.idField() + ", its --id-field");
    }
    return id;
  }

  private void requireFits(OutgoingRecord scored) {
    if (scored.size() > limits.largestScore()) {
      throw new BadEventException(
          Kind.TOO_LARGE,
          "its score has %d bytes, and the scores topic takes %d; raise its max.message.bytes"
              .formatted(scored.size(), limits.largestScore()));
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
