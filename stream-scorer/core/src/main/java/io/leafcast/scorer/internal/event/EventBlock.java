package io.leafcast.scorer.internal.event;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.enrich.internal.plan.Enrichment;
import io.leafcast.kafka.internal.topics.TopicLimits;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.features.EventIds;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.model.internal.kernel.CompiledModel;
import io.leafcast.model.internal.kernel.RowScorer;
import io.leafcast.modeltopic.internal.follow.ModelSelection;
import io.leafcast.modeltopic.internal.settings.EventLayouts;
import io.leafcast.schemas.internal.envelope.EventLayout;
import io.leafcast.schemas.internal.envelope.RootSuggestion;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.BadEventException.Kind;
import io.leafcast.schemas.internal.event.Event;
import io.leafcast.schemas.internal.score.Score;
import io.leafcast.scorer.internal.config.ScoreContent;
import io.leafcast.scorer.internal.config.ScoreContent.Part;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/**
 * Events whose trees are walked together. Each is read for its own versions, so one block may span
 * a swap, a canary and a shadow. It is a scratch buffer: add events, walk, fill in their scores,
 * and clear it.
 */
final class EventBlock {
  /**
   * Buffers are kept for this many models, for a live version, a canary and a shadow on both sides
   * of a swap.
   */
  private static final int MODELS_KEPT = 6;

  private static final int[] NO_LEAVES = {};

  ScoreContent content;
  private final TopicLimits limits;

  /** A shadow has blocks of its own, since its version may answer the same event. */
  private final List<ModelBlock> answering = new ArrayList<>();

  private final List<ModelBlock> shadowing = new ArrayList<>();
  private final List<ModelBlock> inUse = new ArrayList<>();
  private boolean isFull;

  /** That of the event which is being added. */
  private EventLayout layout = new EventLayout(null, false, null);

  /** A row in one version's block. */
  record Place(ModelSelection version, ModelBlock block, int index) {}

  /** An event that has been read, and waits for the walk. */
  record Entry(
      Event event,
      @Nullable Enrichment enrichment,
      String id,
      Place answer,
      @Nullable Place shadow,
      @Nullable Header statement) {}

  EventBlock(ScoreContent content, TopicLimits limits) {

    this.content = content;
    this.limits = limits;
  }

  /**
   * Reads an event for the version that answers it, and for the shadow.
   *
   * @throws BadEventException if that version cannot score it
   */
  @SuppressWarnings(
      "ReferenceEquality") // The row is reused only if it was read for this selection.
  Entry add(
      IncomingEvent incoming,
      Event event,
      @Nullable Enrichment enrichment,
      ModelSelection live,
      EventLayouts.InEffect settings) {
    layout = settings.layout();
    ModelSelection selection = live;
    ModelBlock readForItsId = null;
    if (live.canary() != null) {
      // The event's key decides whether the canary scores it. With no key, its id does.
      byte[] key = incoming.key();
      if (key == null || key.length == 0) {
        readForItsId = layout.idField() == null ? null : readToAnswer(event, enrichment, live);
        key =
            (readForItsId == null ? incoming.position() : id(incoming, readForItsId.spare()))
                .getBytes(UTF_8);
      }
      selection = live.forKey(key);
    }
    ModelBlock block =
        readForItsId != null && selection == live
            ? readForItsId
            : readToAnswer(event, enrichment, selection);
    String id = id(incoming, block.spare());
    return new Entry(
        event,
        enrichment,
        id,
        place(selection, block),
        live.shadow() == null ? null : shadow(event, enrichment, live.shadow()),
        settings.statement());
  }

  /** Whether it must be walked before the next event is added. */
  boolean isFull() {
    return isFull;
  }

  void walk() {
    inUse.forEach(ModelBlock::walk);
  }

  /** Fills in all that the event and its versions decide of a score. Call it after the walk. */
  void fill(Entry entry, Score score) {
    Place answer = entry.answer();
    FeatureRow row = answer.block().row(answer.index());
    RowScorer scored = answer.block().scored(answer.index());
    scored.fill(row, score, content.has(Part.ONE_HOT));
    scored.explain(row, content.reasons(), score);
    score.leaves = leaves(scored);
    score.eventId = entry.id();
    score.version = answer.version().version();
    score.release = answer.version().release();
    score.flags = answer.version().flags() | answer.block().flags(entry.enrichment());
    score.features =
        EventHistory.withKeys(
            content.has(Part.FEATURES)
                ? answer.block().features(answer.index(), entry.event(), entry.enrichment())
                : null,
            entry.enrichment());
    score.shadow = entry.shadow() == null ? null : shadowScore(entry.shadow());
  }

  void clear() {
    inUse.forEach(ModelBlock::clear);
    inUse.clear();
    isFull = false;
  }

  /** Adds to a refusal the event root that would have found the model's columns. */
  BadEventException withSuggestedRoot(
      BadEventException refused, Event whole, @Nullable Model model) {
    if (model == null) {
      return refused;
    }
    if (refused.kind() == Kind.NO_COLUMNS) {
      return RootSuggestion.forColumns(
          refused,
          whole,
          model.definition().features().ownFields().stream().map(Column::name).toList(),
          layout.eventRoot());
    }
    return refused.kind() == Kind.WRONG_KIND && layout.eventRoot() == null
        ? RootSuggestion.forWrappedValues(
            refused, whole, blockFor(model.compiled(), answering).spare()::readFields)
        : refused;
  }

  private Place place(ModelSelection version, ModelBlock block) {
    if (block.isEmpty()) {
      inUse.add(block);
    }
    var place = new Place(version, block, block.add());
    isFull |= block.isFull();
    return place;
  }

  /** Returns null if the shadow cannot read the event, since it must never change the answer. */
  private @Nullable Place shadow(
      Event event, @Nullable Enrichment enrichment, ModelSelection selection) {
    try {
      return place(selection, read(event, enrichment, selection, shadowing));
    } catch (BadEventException unsuited) {
      return null;
    }
  }

  private Score.Shadow shadowScore(Place shadow) {
    RowScorer scored = shadow.block().scored(shadow.index());
    return new Score.Shadow(
        shadow.version().version(),
        scored.probability(),
        scored.margin(),
        scored.isPositive() ? 1 : 0,
        leaves(scored));
  }

  private int[] leaves(RowScorer scored) {
    return content.has(Part.LEAVES) ? scored.leaves() : NO_LEAVES;
  }

  /** Reads the event for the version that answers, which must never go without its history. */
  private ModelBlock readToAnswer(
      Event event, @Nullable Enrichment enrichment, ModelSelection selection) {
    if (enrichment == null
        && limits.rawEvents()
        && selection.model() != null
        && selection.model().definition().features().history() != null) {
      throw new NotEnrichedException(selection.version());
    }
    return read(event, enrichment, selection, answering);
  }

  private ModelBlock read(
      Event event,
      @Nullable Enrichment enrichment,
      ModelSelection selection,
      List<ModelBlock> among) {
    Model model = selection.model();
    if (model == null) {
      throw new BadEventException(
          Kind.PRUNED_VERSION,
          "the event needs version %d, which was pruned; score it with --use latest"
              .formatted(selection.version()));
    }
    ModelBlock block = blockFor(model.compiled(), among);
    block.read(event, enrichment);
    return block;
  }

  private ModelBlock blockFor(CompiledModel model, List<ModelBlock> newestFirst) {
    for (int i = 0; i < newestFirst.size(); i++) {
      if (newestFirst.get(i).model == model
          && Objects.equals(newestFirst.get(i).idField, layout.idField())) {
        return newestFirst.get(i);
      }
    }
    if (newestFirst.size() == MODELS_KEPT) {
      newestFirst.remove(MODELS_KEPT - 1);
    }
    newestFirst.add(0, new ModelBlock(model, layout.idField()));
    return newestFirst.get(0);
  }

  private String id(IncomingEvent incoming, FeatureRow row) {
    String own = EventIds.of(layout, incoming.key(), row);
    return own == null ? incoming.position() : own;
  }
}
