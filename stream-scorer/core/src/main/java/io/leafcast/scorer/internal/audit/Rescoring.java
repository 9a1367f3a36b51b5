package io.leafcast.scorer.internal.audit;

import static java.util.Objects.requireNonNull;

import io.leafcast.enrich.internal.plan.Enrichment;
import io.leafcast.kafka.internal.records.RecordDecoder;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.kafka.internal.topics.HeaderNames;
import io.leafcast.kafka.internal.topics.TopicLimits;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.features.EventIds;
import io.leafcast.model.internal.features.FeatureLayout;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.model.internal.kernel.CompiledModel;
import io.leafcast.model.internal.values.ValueRules;
import io.leafcast.modeltopic.internal.follow.ModelFollower;
import io.leafcast.modeltopic.internal.follow.ModelSelection;
import io.leafcast.modeltopic.internal.follow.VersionOverride;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import io.leafcast.schemas.internal.envelope.EventLayout;
import io.leafcast.schemas.internal.envelope.EventRoot;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.Event;
import io.leafcast.schemas.internal.json.JsonScoreReader;
import io.leafcast.schemas.internal.score.Score;
import io.leafcast.scorer.internal.config.ScoreContent;
import io.leafcast.scorer.internal.config.ScorerConfig;
import io.leafcast.scorer.internal.event.DeadLetter;
import io.leafcast.scorer.internal.event.EventScorer;
import io.leafcast.scorer.internal.event.IncomingEvent;
import io.leafcast.scorer.internal.event.OutgoingRecord;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * An event, scored again by the stream's own scorer with the version that its score names.
 *
 * @param event null where it is not retained
 * @param again null where there is an obstacle
 * @param history the names of that version's history features
 */
record Rescoring(
    @Nullable ConsumerRecord<byte[], byte[]> event,
    @Nullable Score again,
    String obstacle,
    List<String> history) {
  /**
   * Finds the event among the records of its millisecond.
   *
   * @param stated what the score's header says of how it was read
   */
  static Rescoring of(
      Deployment deployment,
      Score score,
      SettingValues stated,
      List<ConsumerRecord<byte[], byte[]>> candidates,
      int reasons)
      throws InterruptedException {
    try (var models =
            ModelFollower.acquire(
                deployment.cluster(), deployment.topics().models(), VersionOverride.RULE);
        var decoder = new RecordDecoder(deployment.registry(), deployment.cluster())) {
      SettingValues settings =
          stated.isEmpty() ? models.awaitFresh().settings().at(score.eventTime) : stated;
      ConsumerRecord<byte[], byte[]> event = null;
      for (ConsumerRecord<byte[], byte[]> each : candidates) {
        event =
            event == null && score.eventId.equals(idOf(each, settings.layout(), decoder))
                ? each
                : event;
      }
      CompiledModel model = models.version(score.version);
      List<String> history = model == null ? List.of() : Model.of(model).historyColumns();
      if (event == null || model == null) {
        return new Rescoring(
            event,
            null,
            event == null
                ? "retention has removed the event"
                : "version " + score.version + " was pruned",
            history);
      }
      if (!history.isEmpty() && HeaderNames.last(event.headers(), HeaderNames.HISTORY) == null) {
        return new Rescoring(
            event,
            null,
            "retention has removed its history from " + deployment.topics().enriched(),
            history);
      }
      var selection = new ModelSelection(score.release, score.version, Model.of(model), 0);
      ScorerConfig config =
          ScorerConfig.of(deployment)
              .with(settings.ofEvents())
              .with(ScoreContent.USUAL.with(ScoreContent.Part.FEATURES, true).withReasons(reasons));
      OutgoingRecord result =
          EventScorer.ofJson(
                  (time, brokerStamped) -> selection, decoder.events(), config, TopicLimits.UNKNOWN)
              .score(
                  new IncomingEvent(
                      event.topic(),
                      event.partition(),
                      event.offset(),
                      event.timestamp(),
                      event.key(),
                      event.value(),
                      event.headers()));
      return result.isDeadLetter()
          ? new Rescoring(event, null, DeadLetter.reason(result), history)
          : new Rescoring(
              event,
              JsonScoreReader.read(requireNonNull(result.value())).orElseThrow(),
              "",
              history);
    }
  }

  /** The id that a record's score has, or null if it has none. It needs no model. */
  private static @Nullable String idOf(
      ConsumerRecord<byte[], byte[]> record, EventLayout layout, RecordDecoder decoder)
      throws InterruptedException {
    try {
      byte[] header = HeaderNames.last(record.headers(), HeaderNames.HISTORY);
      Enrichment from = header == null ? null : Enrichment.read(header);
      FeatureRow row =
          new FeatureLayout(
                  new Features(
                      List.of(new Column.Numeric(HeaderNames.PREFIX)),
                      false,
                      List.of(),
                      ValueRules.DEFAULT),
                  null)
              .newRow(layout.idField());
      Event whole =
          decoder.decode(
              from == null ? record.topic() : from.topic(), record.value(), record.headers());
      EventRoot root = layout.root();
      row.readFields(root == null ? whole : root.rowOf(whole));
      String own = EventIds.of(layout, record.key(), row);
      return own != null
          ? own
          : from == null
              ? record.topic() + "-" + record.partition() + "-" + record.offset()
              : from.topic() + "-" + from.partition() + "-" + from.offset();
    } catch (BadEventException unreadable) {
      return null;
    }
  }
}
