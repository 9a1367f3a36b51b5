package io.leafcast.monitor.internal.dashboard;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.monitor.internal.Monitor;
import io.leafcast.monitor.internal.health.BrokerContact;
import io.leafcast.monitor.internal.health.Check;
import io.leafcast.monitor.internal.health.EnrichProbe;
import io.leafcast.monitor.internal.health.ModelHealth;
import io.leafcast.monitor.internal.health.StreamHealth;
import io.leafcast.monitor.internal.pooled.Pool;
import io.leafcast.monitor.internal.pooled.PooledHistory;
import io.leafcast.monitor.internal.pooled.TrafficPool;
import io.leafcast.monitor.internal.pooled.VersionGroup;
import io.leafcast.service.internal.run.BackgroundWork;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** The state of each part of the pipeline now, whatever range the page shows. */
final class HealthView implements AutoCloseable {
  private static final Duration TIME_TO_START = Duration.ofSeconds(30);

  private final Monitor monitor;
  private final Supplier<List<Check>> neighbours;
  private final BackgroundWork background = new BackgroundWork();
  private final BrokerContact brokers;
  private final EnrichProbe enrich;
  private final long madeAt = System.nanoTime();
  private boolean hasMeasured;

  HealthView(Monitor monitor, Supplier<List<Check>> neighbours, BooleanSupplier needsHistory) {
    this.monitor = monitor;
    this.neighbours = neighbours;
    brokers = new BrokerContact(monitor.job().deployment().cluster(), background);
    enrich = new EnrichProbe(monitor.job().deployment(), needsHistory, background);
  }

  /** Why the monitor does not measure, in words that name nothing. */
  Optional<String> obstacle() {
    if (brokers.silence().isPresent() || monitor.isReady()) {
      return brokers.silence();
    }
    return Optional.of(
        monitor.isStalled()
            ? "the monitor has stalled; run: leafcast doctor"
            : "the monitor is starting, or cannot go on; see its log");
  }

  DriftView drift(ModelTopicView releases, PooledHistory history) {
    return new DriftView(releases, time -> enrich.cold(Math.max(0, history.newest() - time)));
  }

  /** Why the figures may be out of date, for those who may see them. */
  Optional<String> staleness() {
    return brokers.silence().or(monitor::problem).or(this::obstacle);
  }

  ObjectNode json(
      StreamHealth stream, DriftView drift, Optional<String> stale, long lastDeadLetterAt) {
    hasMeasured |= stale.isEmpty();
    boolean isStarting =
        !hasMeasured
            && brokers.silence().or(monitor::problem).isEmpty()
            && System.nanoTime() - madeAt < TIME_TO_START.toNanos();
    var checks = new ArrayList<Check>();
    checks.add(
        isStarting
            ? new Check("Monitor", Check.State.ABSENT, "Starting")
            : stale
                .map(why -> new Check("Monitor", Check.State.BAD, "Not measuring: " + why))
                .orElse(new Check("Monitor", Check.State.GOOD, "Measuring; the brokers answer")));
    UnaryOperator<Check> ifFresh = check -> stale.isEmpty() ? check : unknown(check);
    checks.add(ifFresh.apply(stream.scoring(lastDeadLetterAt)));
    checks.add(ifFresh.apply(stream.labels()));
    checks.addAll(neighbours.get());
    Check enriching = enrich.check(drift.releases().historyFeatures());
    checks.add(brokers.silence().isEmpty() ? enriching : unknown(enriching));
    int live = drift.releases().live();
    if (live > 0) {
      VersionGroup group = VersionGroup.of(live);
      Pool labelled =
          stream
              .history()
              .latest(
                  group,
                  pool -> pool.quality(Pool.FINAL).positives() >= ModelHealth.ENOUGH_POSITIVES);
      TrafficPool traffic = stream.history().latest(group, DriftView::isEnough).traffic();
      checks.add(ifFresh.apply(ModelHealth.quality(live, labelled.quality(Pool.FINAL))));
      checks.add(ifFresh.apply(ModelHealth.drift(live, drift.json(live, traffic), traffic.span())));
    }
    ObjectNode json = JsonNodeFactory.instance.objectNode().put("stale", stale.orElse(null));
    json.put("isStarting", isStarting).set("events", stream.rate());
    json.putArray("health").addAll(checks.stream().map(Check::json).toList());
    return json;
  }

  @Override
  public void close() {
    background.close();
  }

  private static Check unknown(Check check) {
    return new Check(check.name(), Check.State.ABSENT, "Not known now");
  }
}
