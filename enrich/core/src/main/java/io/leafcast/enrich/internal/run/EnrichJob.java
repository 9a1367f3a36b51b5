package io.leafcast.enrich.internal.run;

import io.leafcast.WrongCallException;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.model.Model;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.modeltopic.internal.settings.PipelineSetting;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import io.leafcast.schemas.internal.envelope.EventRoot;
import io.leafcast.service.internal.run.Job;
import java.io.Serializable;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * The settings of one run of enrich, in a form that Flink can ship to its workers.
 *
 * @param applicationId empty inside a user's own application
 * @param eventRoot the path below which each event is read; null for events with no envelope
 * @param histories what it computes besides the features of the published versions
 * @param from where new features start; null for the earliest event
 * @param until the run ends once every event before it is written; null for never
 */
public record EnrichJob(
    Deployment deployment,
    String applicationId,
    @Nullable String eventRoot,
    List<HistoryDefinition> histories,
    @Nullable Instant from,
    @Nullable Instant until,
    @Nullable Integer parallelism)
    implements Job, Serializable {
  public EnrichJob {
    if (eventRoot != null) {
      // This call validates the path before anything starts.
      EventRoot.parse(eventRoot);
    }
    Job.check(from, until, parallelism);
  }

  /** A job with no start and no end. */
  public EnrichJob(
      Deployment deployment,
      String applicationId,
      @Nullable String eventRoot,
      List<HistoryDefinition> histories) {
    this(deployment, applicationId, eventRoot, histories, null, null, null);
  }

  public static List<HistoryDefinition> historiesOf(List<Model> models) {
    List<HistoryDefinition> histories =
        models.stream()
            .flatMap(model -> Stream.ofNullable(model.definition().historyFamily()))
            .toList();
    if (histories.isEmpty() && !models.isEmpty()) {
      throw new WrongCallException(
          "no model here has history features, so there is nothing to compute; train one with"
              + " --history-by");
    }
    return histories;
  }

  /** The settings that it was given. */
  public SettingValues flags() {
    return SettingValues.NONE.with(PipelineSetting.EVENT_ROOT, eventRoot);
  }

  /** The partition that is one of a plan's sources. */
  public TopicPartition partition(HistoryPlan plan, int source) {
    return source < plan.partitions()
        ? new TopicPartition(topics().events(), source)
        : new TopicPartition(topics().examples(), source - plan.partitions());
  }

  /** Leaves out the settings, which may hold secrets. */
  @Override
  public String toString() {
    return topics().events() + " into " + topics().enriched();
  }
}
