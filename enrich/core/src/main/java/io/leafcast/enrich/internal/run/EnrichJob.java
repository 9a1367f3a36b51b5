package io.leafcast.enrich.internal.run;

import io.leafcast.WrongCallException;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.model.Model;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.modeltopic.internal.settings.SettingValues;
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
 * @param flags the pipeline's settings that it was given
 * @param histories what it computes besides the features of the published versions
 * @param from where new features start; null for the earliest event
 * @param until the run ends once every event before it is written; null for never
 * @param allowCold whether it may rebuild a history from fewer events than the windows need
 */
public record EnrichJob(
    Deployment deployment,
    String applicationId,
    SettingValues flags,
    List<HistoryDefinition> histories,
    @Nullable Instant from,
    @Nullable Instant until,
    @Nullable Integer parallelism,
    boolean allowCold)
    implements Job, Serializable {
  public EnrichJob {

    Job.check(from, until, parallelism);
  }

  /** A job with no start and no end. */
  public EnrichJob(
      Deployment deployment,
      String applicationId,
      SettingValues flags,
      List<HistoryDefinition> histories) {
    this(deployment, applicationId, flags, histories, null, null, null, false);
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

  public TopicPartition partition(int number) {
    return new TopicPartition(topics().events(), number);
  }

  /** Leaves out the settings, which may hold secrets. */
  @Override
  public String toString() {
    return topics().events() + " into " + topics().enriched();
  }
}
