package io.leafcast.serve.internal.decision;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.leafcast.enrich.internal.plan.Enrichment;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.internal.messages.UserText;
import io.leafcast.kafka.internal.topics.HeaderNames;
import io.leafcast.kafka.internal.topics.TopicLimits;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.modeltopic.internal.follow.ModelFollower;
import io.leafcast.modeltopic.internal.follow.ModelSelection;
import io.leafcast.modeltopic.internal.settings.EventLayouts;
import io.leafcast.modeltopic.internal.settings.PipelineSetting;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import io.leafcast.modeltopic.internal.settings.SettingsSchedule;
import io.leafcast.schemas.internal.envelope.EventLayout;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.Event;
import io.leafcast.schemas.internal.event.FlatFields;
import io.leafcast.schemas.internal.json.JsonScoreReader;
import io.leafcast.schemas.internal.wire.EventDecoder;
import io.leafcast.scorer.internal.config.ScoreContent;
import io.leafcast.scorer.internal.config.ScorerConfig;
import io.leafcast.scorer.internal.event.DeadLetter;
import io.leafcast.scorer.internal.event.EventScorer;
import io.leafcast.scorer.internal.event.IncomingEvent;
import io.leafcast.scorer.internal.event.ModelSelector;
import io.leafcast.scorer.internal.event.OutgoingRecord;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The stream's own scorer, for one request at a time. It waits for no model past the request's
 * deadline.
 */
final class RequestScorer {
  private static final EventDecoder JSON = new EventDecoder(null);

  private final ModelFollower models;
  private final HistoryStart history;
  private final ScorerConfig config;
  private final TopicLimits limits;
  private final EventLayouts layouts;
  private final EventScorer scorer;
  private @Nullable EventScorer withoutIds;
  private @Nullable HistoryCheck historyCheck;
  private long deadline;
  private ScoreContent content = ScoreContent.USUAL;

  /** The version that answers, while an event is read before the log has decided that. */
  private @Nullable ModelSelection assumed;

  private SettingsSchedule rootAlone = SettingsSchedule.NONE;

  /** The config has its fallback. */
  RequestScorer(
      ModelFollower models, HistoryStart history, ScorerConfig config, TopicLimits limits) {
    this.models = models;
    this.history = history;
    this.config = config;
    this.limits = limits;
    layouts = new EventLayouts(requireNonNull(config.fallback()));
    scorer = EventScorer.ofJson(new Selector(models::settings), JSON, config, limits);
  }

  ScorerConfig config() {
    return config;
  }

  /** Waits until the version of a time is known, and whether its events need history. */
  static ModelSelection choose(
      ModelFollower models, HistoryStart history, long time, boolean brokerStamped, long deadline)
      throws InterruptedException {
    while (true) {
      ModelSelection selection =
          models.choose(time, brokerStamped, Duration.ofNanos(deadline - System.nanoTime()));
      if (selection != null && history.covers(selection, time)) {
        return selection;
      }
      if (System.nanoTime() - deadline > 0) {
        throw new Refusal(
            Refusal.UNAVAILABLE,
            models.isFresh()
                ? "a new version is still being loaded"
                : "the model topic cannot be read, so the live version is not known; the broker may"
                    + " be down");
      }
      TimeUnit.MILLISECONDS.sleep(1);
    }
  }

  /** Begins a request. */
  void begin(long until, @Nullable Integer reasons) {
    deadline = until;
    content = reasons == null ? config.content() : config.content().withReasons(reasons);
    scorer.setContent(content);
  }

  /**
   * Refuses an event that would become a dead letter, and returns the key that its record is to
   * have.
   *
   * @param isPlaced whether the record must lie in the partition of its history key
   */
  byte @Nullable [] check(
      IncomingEvent event, ModelSelection selection, @Nullable HistoryPlan plan, boolean isPlaced)
      throws InterruptedException {
    EventLayouts.InEffect settings = layouts.at(event.timestamp(), models.settings());
    try {
      HistoryCheck check = plan == null ? null : historyCheck(plan, selection, settings.layout());
      String historyKey = check == null ? null : check.keyOf(row(event, settings), event.key());
      byte[] key = isPlaced && historyKey != null ? historyKey.getBytes(UTF_8) : event.key();
      if (event.key() != null && !Arrays.equals(event.key(), key)) {
        throw Refusal.bad(
            "the events are partitioned by their history key, so the key must be %s; leave it out"
                .formatted(UserText.quote(requireNonNull(historyKey))));
      }
      var standIn =
          new IncomingEvent(
              "",
              0,
              0,
              event.timestamp(),
              key,
              event.value(),
              check == null ? List.of() : check.blankHistory());
      // With neither key nor id, the offset will decide between a canary and the live version.
      boolean isOpen =
          selection.canary() != null && key == null && settings.layout().idField() == null;
      for (ModelSelection answering :
          isOpen
              ? List.of(alone(selection), requireNonNull(selection.canary()))
              : List.of(selection)) {
        BadEventException refused = refusal(standIn, answering);
        if (refused != null
            && (refused.kind() != BadEventException.Kind.NO_COLUMNS
                || historyKey == null
                || histories(answering).isEmpty())) {
          throw refused;
        }
      }
      return key;
    } catch (BadEventException refused) {
      throw Refusal.of(refused);
    }
  }

  /** Scores records of the log. */
  List<byte[]> score(List<IncomingEvent> records) throws InterruptedException {
    for (IncomingEvent record : records) {
      choose(models, history, record.timestamp(), limits.brokerStamped(), deadline);
      if (history.isNeededAt(record.timestamp())
          && HeaderNames.last(record.headers(), HeaderNames.HISTORY) == null) {
        throw new Refusal(
            Refusal.UNAVAILABLE, "a version with history went live during the request");
      }
    }
    var scores = new ArrayList<byte[]>(records.size());
    scorer.scoreAll(records, (record, result) -> scores.add(valueOf(result, scores.size())));
    for (int index = 0; index < records.size(); index++) {
      byte[] header = HeaderNames.last(records.get(index).headers(), HeaderNames.HISTORY);
      Optional<String> changed =
          header != null && Enrichment.read(header).isRepeat()
              ? contradiction(scorer, records.get(index))
              : Optional.empty();
      if (changed.isPresent()) {
        throw new Refusal(
                Refusal.CONFLICT,
                "an earlier event had this id and other values, and a repeat gets that one's"
                    + " history: "
                    + changed.get()
                    + "; give a changed event a new id")
            .at(index);
      }
    }
    return scores;
  }

  /** Scores an event that is in no log. It needs no id, and brings its own history. */
  byte[] whatIf(IncomingEvent event, ModelSelection selection) throws InterruptedException {
    EventLayouts.InEffect settings = layouts.at(event.timestamp(), models.settings());
    BadEventException refused = refusal(event, selection);
    if (refused != null && refused.kind() == BadEventException.Kind.NO_HISTORY) {
      throw Refusal.bad(
          DeadLetter.reason(refused).replaceFirst(";[^;]*$", "")
              + "; give a what-if every history value as a field, such as those of an earlier"
              + " score's explanation");
    }
    boolean lacksId = refused != null && refused.kind() == BadEventException.Kind.NO_ID;
    EventScorer chosen = lacksId ? withoutIds(settings) : scorer;
    assumed =
        event.key() == null && (lacksId || settings.layout().idField() == null)
            ? alone(selection)
            : selection;
    try {
      Optional<String> stale = contradiction(chosen, event);
      if (stale.isPresent()) {
        throw Refusal.bad(
            stale.get() + "; change each ratio and z-score of that column along with it");
      }
      return valueOf(chosen.score(event), 0);
    } finally {
      assumed = null;
    }
  }

  /** Those of the versions that may answer. */
  static List<HistoryDefinition> histories(ModelSelection selection) {
    var all = new ArrayList<HistoryDefinition>(2);
    for (ModelSelection each = selection; each != null; each = each.canary()) {
      Optional.ofNullable(each.model())
          .map(model -> model.definition().features().history())
          .ifPresent(all::add);
    }
    return all;
  }

  /** Scores the event with all its fields, and says where its history does not fit them. */
  private Optional<String> contradiction(EventScorer reader, IncomingEvent event)
      throws InterruptedException {
    List<HistoryDefinition> withRatios =
        histories(new Selector(models::settings).choose(event.timestamp(), limits.brokerStamped()))
            .stream()
            .filter(RatioCheck::applies)
            .toList();
    if (withRatios.isEmpty()) {
      return Optional.empty();
    }
    reader.setContent(ScoreContent.USUAL.with(ScoreContent.Part.FEATURES, true));
    try {
      FlatFields fields =
          requireNonNull(
              JsonScoreReader.read(valueOf(reader.score(event), 0)).orElseThrow().features);
      Event row = row(event, layouts.at(event.timestamp(), models.settings()));
      return withRatios.stream()
          .flatMap(each -> RatioCheck.contradiction(each, row, fields.values()).stream())
          .findFirst();
    } finally {
      reader.setContent(content);
    }
  }

  private @Nullable BadEventException refusal(IncomingEvent event, ModelSelection answering)
      throws InterruptedException {
    assumed = answering;
    try {
      return scorer.refusal(event);
    } finally {
      assumed = null;
    }
  }

  private EventScorer withoutIds(EventLayouts.InEffect settings) {
    rootAlone =
        SettingsSchedule.always(
            SettingValues.NONE.with(PipelineSetting.EVENT_ROOT, settings.layout().eventRoot()));
    if (withoutIds == null) {
      withoutIds =
          EventScorer.ofJson(
              new Selector(() -> rootAlone), JSON, config.with(SettingsSchedule.NONE), limits);
    }
    withoutIds.setContent(content);
    return withoutIds;
  }

  private HistoryCheck historyCheck(
      HistoryPlan plan, ModelSelection selection, EventLayout layout) {
    List<HistoryDefinition> needed = histories(selection);
    if (historyCheck == null || !historyCheck.isFor(plan, needed, layout)) {
      historyCheck = new HistoryCheck(plan, needed, layout);
    }
    return historyCheck;
  }

  private static Event row(IncomingEvent event, EventLayouts.InEffect settings)
      throws InterruptedException {
    return settings.rowOf(JSON.decode("", event.value(), null));
  }

  private static ModelSelection alone(ModelSelection live) {
    return new ModelSelection(
        live.release(), live.version(), live.model(), live.flags(), null, 0, live.shadow());
  }

  private static byte[] valueOf(OutgoingRecord result, int index) {
    if (result.isDeadLetter()) {
      throw Refusal.bad(DeadLetter.reason(result)).at(index);
    }
    return requireNonNull(result.value());
  }

  private final class Selector implements ModelSelector {
    private final Supplier<SettingsSchedule> settings;

    Selector(Supplier<SettingsSchedule> settings) {
      this.settings = settings;
    }

    @Override
    public ModelSelection choose(long time, boolean brokerStamped) throws InterruptedException {
      return assumed != null
          ? assumed
          : RequestScorer.choose(models, history, time, brokerStamped, deadline);
    }

    @Override
    public SettingsSchedule settings() {
      return settings.get();
    }

    @Override
    public boolean hasHadHistory(ModelSelection selection, long time) {
      return history.isNeededAt(time);
    }
  }
}
