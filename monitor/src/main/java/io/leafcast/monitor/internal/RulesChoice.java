package io.leafcast.monitor.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.kafka.internal.offsets.MonitorStatus;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.model.internal.kernel.CompiledModel;
import io.leafcast.modeltopic.internal.entries.ReleaseSchedule;
import io.leafcast.modeltopic.internal.follow.ModelFollower;
import io.leafcast.modeltopic.internal.settings.PipelineSetting;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import io.leafcast.monitor.internal.context.JoinRules;
import io.leafcast.monitor.internal.context.MonitorJob;
import java.time.Duration;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds the monitor's rules, and guesses none. Each comes from the stored settings, a flag or the
 * monitor's last run, in that order. The wait may also be the one that the live version suggests,
 * or else its label delay.
 *
 * @param last what the monitor's last Metrics record says
 */
record RulesChoice(MonitorJob job, Optional<MonitorStatus> last) {
  static final String NO_WAIT =
      "it is not known how long after its event a label may come, and too short a wait would turn"
          + " positives into negatives; say it once with: leafcast settings set --label-wait 60d,"
          + " or 10m for clicks";

  /** It is empty while nothing says how long labels take. */
  Optional<JoinRules> by(ModelFollower models, BooleanSupplier isStopped)
      throws InterruptedException {
    ReleaseSchedule schedule = models.awaitFresh(isStopped);
    SettingValues all =
        schedule.settings().at(System.currentTimeMillis()).over(job.flags()).over(ofLastRun());
    if (all.get(PipelineSetting.LABEL_WAIT) == null && !schedule.isEmpty()) {
      CompiledModel live = models.version(schedule.at(System.currentTimeMillis()).version());
      all =
          all.with(PipelineSetting.LABEL_WAIT, live == null ? null : suggested(live.definition()));
    }
    return Optional.of(all)
        .filter(found -> found.get(PipelineSetting.LABEL_WAIT) != null)
        .map(found -> JoinRules.of(found, job.windows()));
  }

  private SettingValues ofLastRun() {
    return last.map(
            status ->
                SettingValues.ofStatement(status.settings().getBytes(UTF_8))
                    .with(PipelineSetting.LABEL_WAIT, Duration.ofMillis(status.labelWait())))
        .orElse(SettingValues.NONE);
  }

  private static @Nullable String suggested(ModelDefinition model) {
    String measured = model.provenance().parameters().getOrDefault("labelWait", "");
    if (Spans.duration(measured).isPresent()) {
      return measured;
    }
    HistoryDefinition history = model.historyFamily();
    return history != null && history.labels() != null
        ? Spans.text(history.labels().delay())
        : Optional.ofNullable(model.provenance().parameters().get("labelDelay"))
            .filter(text -> Spans.duration(text).isPresent())
            .orElse(null);
  }
}
