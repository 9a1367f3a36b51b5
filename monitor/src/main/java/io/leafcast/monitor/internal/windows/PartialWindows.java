package io.leafcast.monitor.internal.windows;

import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.kernel.CompiledModel;
import io.leafcast.model.internal.math.Logistic;
import io.leafcast.monitor.internal.context.MonitorContext;
import io.leafcast.monitor.internal.state.Message;
import io.leafcast.monitor.internal.state.WindowSummary;
import io.leafcast.schemas.internal.score.Flag;
import io.leafcast.schemas.internal.score.Score;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The scores that one sweep of the join has finished, summed by window and version. */
public final class PartialWindows {
  private static final Label YES_OR_NO = new Label("label", "1", "0", null);

  private final MonitorContext monitorContext;
  private final Map<List<Long>, Message.Part> parts = new LinkedHashMap<>();
  private final Map<Integer, Optional<CompiledModel>> models = new HashMap<>();
  private final Map<Integer, Drift> drifts = new HashMap<>();
  private final Map<String, Long> strays = new TreeMap<>();

  public PartialWindows(MonitorContext monitorContext) {
    this.monitorContext = monitorContext;
  }

  /**
   * Parses a label as 1, 0 or {@link Score#NO_LABEL}. It tries the model's own label values first,
   * and then any spelling of yes or no.
   */
  public int outcome(int version, String label) {
    int own =
        model(version)
            .map(model -> model.definition().label())
            .map(words -> words.read(label))
            .orElse(Score.NO_LABEL);
    return own == Score.NO_LABEL ? YES_OR_NO.read(label) : own;
  }

  /** The score counts for its own version, and for its shadow. */
  public void add(Score score) {
    add(score, score.version, score.margin, score.leaves)[WindowSummary.CANARY] +=
        (score.flags & Flag.CANARY.bit()) == 0 ? 0 : 1;
    if (score.shadow != null) {
      add(score, score.shadow.version(), score.shadow.margin(), score.shadow.leaves())[
          WindowSummary.SHADOW]++;
    }
  }

  public void stray(String kind) {
    strays.merge(kind, 1L, Long::sum);
  }

  public Stream<Message> messages() {
    return Stream.concat(
        parts.values().stream(),
        strays.entrySet().stream()
            .map(stray -> new Message.Strays(stray.getKey(), stray.getValue())));
  }

  private double[] add(Score score, int version, double margin, int[] leaves) {
    long length = monitorContext.rules().window().toMillis();
    long start = score.eventTime - score.eventTime % length;
    WindowSummary summary =
        parts
            .computeIfAbsent(
                List.of(start, (long) version),
                key -> new Message.Part(start, start + length, version, new WindowSummary()))
            .summary();
    summary.add(margin, score.label, score.weight);
    model(version)
        .ifPresent(
            model ->
                drifts
                    .computeIfAbsent(version, same -> new Drift(model))
                    .count(Logistic.probability(margin), leaves, score.features, summary));
    return summary.totals();
  }

  private Optional<CompiledModel> model(int version) {
    return models.computeIfAbsent(
        version, same -> Optional.ofNullable(monitorContext.model(version)));
  }
}
