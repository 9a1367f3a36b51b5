package io.leafcast.scorer.internal.enrich;

import io.leafcast.WrongCallException;
import io.leafcast.model.Model;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.scorer.internal.config.ScoreJob;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The settings of one run of the stage.
 *
 * @param from where new features start; null for the earliest event
 * @param until the run ends once every event before it is written; null for never
 * @param parallelism null for the engine's own default
 */
public record EnrichJob(
    StageConfig config,
    List<HistoryDefinition> histories,
    @Nullable Instant from,
    @Nullable Instant until,
    @Nullable Integer parallelism) {
  public EnrichJob {
    if (histories.isEmpty()) {
      throw new WrongCallException(
          "no model here has history features, so there is nothing to compute; train one with"
              + " --history-by");
    }
    ScoreJob.check(from, until, parallelism);
  }

  public static List<HistoryDefinition> historiesOf(List<Model> models) {
    return models.stream()
        .map(model -> model.definition().features().history())
        .filter(Objects::nonNull)
        .toList();
  }

  public int threads() {
    return parallelism == null ? 1 : parallelism;
  }
}
