package io.leafcast.monitor.internal.verdict;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.monitor.internal.pooled.LabelOutages;
import io.leafcast.monitor.internal.pooled.Pool;
import io.leafcast.monitor.internal.pooled.QualityPool;
import io.leafcast.monitor.internal.pooled.TimeSpan;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The quality of a trial's two versions, over the same windows and at the same label age.
 *
 * <p>The window in which the trial began may hold earlier events of the live version. It counts
 * only where a shadow has as many events in it, which shows that there are none.
 */
public final class TrialFigures {
  /** The two versions' labelled rows. */
  public record Pair(long labelAge, QualityPool live, QualityPool challenger) {}

  private final Trial trial;
  private final LabelOutages outages = new LabelOutages();
  private final Map<Integer, Pool> first = new HashMap<>();
  private final Map<Integer, Pool> later = new HashMap<>();

  public TrialFigures(Trial trial) {
    this.trial = trial;
  }

  /** Whether these are the figures of a trial, which may have had further releases since. */
  public boolean areOf(Trial other) {
    return other.challenger() == trial.challenger() && other.start() == trial.start();
  }

  /** Takes any Metrics record, and passes over those that are not the trial's. */
  public void add(JsonNode record) {
    int version = record.path("version").asInt();
    TimeSpan window = TimeSpan.of(record);
    if ((version == trial.live() || version == trial.challenger()) && window.to() > trial.start()) {
      outages.add(record, List.of(of(window.from() < trial.start() ? first : later, version)));
    }
  }

  /** Whether the monitor has written any window of the challenger. */
  public boolean hasWindows() {
    return Stream.of(first, later)
        .anyMatch(pools -> !of(pools, trial.challenger()).versions().isEmpty());
  }

  /** The figures at each label age that both versions have reached, the greatest first. */
  public Stream<Pair> pairs() {
    return Stream.of(first, later)
        .flatMap(pools -> of(pools, trial.challenger()).labelAges().stream())
        .distinct()
        .sorted(Comparator.reverseOrder())
        .map(age -> new Pair(age, quality(trial.live(), age), quality(trial.challenger(), age)))
        .filter(pair -> pair.live().labelled() > 0 && pair.challenger().labelled() > 0);
  }

  private QualityPool quality(int version, long age) {
    QualityPool quality = new QualityPool().merge(of(later, version).quality(age));
    return trial.isShadow()
            && of(first, trial.live()).quality(age).labelled()
                == of(first, trial.challenger()).quality(age).labelled()
        ? quality.merge(of(first, version).quality(age))
        : quality;
  }

  private static Pool of(Map<Integer, Pool> pools, int version) {
    return pools.computeIfAbsent(version, absent -> new Pool());
  }
}
