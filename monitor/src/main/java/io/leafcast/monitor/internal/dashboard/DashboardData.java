package io.leafcast.monitor.internal.dashboard;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.LeafcastException;
import io.leafcast.internal.messages.UserText;
import io.leafcast.kafka.internal.clients.KafkaFailures;
import io.leafcast.kafka.internal.clients.MeterReading;
import io.leafcast.kafka.internal.offsets.TopicReader;
import io.leafcast.kafka.internal.records.RecordDecoder;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.modeltopic.internal.publish.Publisher;
import io.leafcast.modeltopic.internal.settings.PipelineSetting;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import io.leafcast.monitor.internal.Monitor;
import io.leafcast.monitor.internal.context.JoinRules;
import io.leafcast.monitor.internal.health.Check;
import io.leafcast.monitor.internal.health.StreamHealth;
import io.leafcast.monitor.internal.pooled.PooledHistory;
import io.leafcast.monitor.internal.pooled.Resolution;
import io.leafcast.monitor.internal.pooled.VersionGroup;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps what the dashboard shows: pooled Metrics, releases and dead letters. It reads them from
 * their topics, so every instance shows the data of all instances, and a restart loses nothing.
 */
final class DashboardData implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(DashboardData.class);
  private static final ObjectMapper JSON = new ObjectMapper();

  private static final int DEAD_LETTERS_KEPT = 20;
  private static final int LONGEST_VALUE = 300;

  /** With more Metrics records than this still to read, it reads on without a pause. */
  private static final int BEHIND = 100;

  private static final Duration PAUSE = Duration.ofMillis(500);

  private final Deployment deployment;
  private final CountDownLatch closing = new CountDownLatch(1);
  private final Monitor monitor;
  private final LatestWindows latest = new LatestWindows();
  private final PooledHistory history = new PooledHistory();
  private final RunningTrials trials = new RunningTrials();
  private final HealthView health;

  /** The versions that a page has shown, whose models their drift needs. */
  private final Set<Integer> shown = ConcurrentHashMap.newKeySet();

  /** By partition, the offset after the last Metrics record that is pooled. */
  private final Map<Integer, Long> positions = new HashMap<>();

  private final TreeMap<String, JsonNode> deadLetters = new TreeMap<>();
  private final Thread reader = new Thread(this::follow, "leafcast-dashboard");
  private volatile ModelTopicView releases = ModelTopicView.NONE;
  private JsonNode lastRecord = JSON.createObjectNode();
  private volatile boolean isBehind;

  /** Why the pools may lack Metrics records. */
  private volatile Optional<String> unread = Optional.of("its topics have not been read yet");

  DashboardData(Monitor monitor, Supplier<List<Check>> neighbours) {
    deployment = monitor.job().deployment();
    this.monitor = monitor;
    health = new HealthView(monitor, neighbours, this::hasHistoryFeatures);
    reader.setDaemon(true);
  }

  void start() {
    reader.start();
  }

  synchronized List<JsonNode> metrics() {
    return latest.records();
  }

  synchronized void sample(List<MeterReading> samples) {
    // The gauges of an old window could raise an alert.
    if (!isBehind) {
      latest.sample(samples);
    }
  }

  /** The latest records, versions and releases. */
  synchronized ObjectNode state() {
    ObjectNode all = common().set("models", releases.listing());
    all.putArray("metrics").addAll(latest.records());
    return all;
  }

  /** The figures of a time range. It throws {@link IllegalArgumentException} on a wrong query. */
  synchronized ObjectNode pooled(Map<String, String> query) {
    long now = System.currentTimeMillis();
    Optional<String> stale = health.staleness().or(() -> unread);
    var stream =
        new StreamHealth(
            deployment.topics(), monitor.counts(), rules(), history, now, stale.isEmpty());
    DriftView drift = health.drift(releases, history);
    var view = new PooledView(query, stream, drift);
    view.groups().forEach(group -> shown.add(group.version()));
    ObjectNode all = common().setAll(view.json());
    all.setAll(health.json(stream, drift, stale, all.at("/deadLetters/0/time").asLong()));
    all.set("release", releases.current());
    all.putArray("changes").addAll(releases.changes());
    all.putArray("verdicts").addAll(trials.json(rules().labelWait()));
    return all.put("now", now)
        .put("reading", isBehind)
        .put("labelsTopic", deployment.topics().labels())
        .put("unlabelled", rules().unlabelledAreNegative() ? "negative" : "skip");
  }

  /** Why the monitor does not measure. */
  Optional<String> obstacle() {
    return health.obstacle();
  }

  @Override
  public void close() {
    closing.countDown();
    health.close();
  }

  private boolean hasHistoryFeatures() {
    return releases.training().values().stream()
        .anyMatch(model -> !model.historyFeatures().isEmpty());
  }

  private void follow() {
    try {
      while (!closing.await(PAUSE.toMillis(), TimeUnit.MILLISECONDS)) {
        try {
          read();
        } catch (KafkaException | LeafcastException away) {
          unread = Optional.of("its topics cannot be read: " + KafkaFailures.describe(away));
          LOG.debug("The dashboard's topics cannot be read now", away);
        }
      }
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** Until the monitor has its rules, ranges are chosen as if labels needed no wait. */
  private JoinRules rules() {
    return monitor
        .rules()
        .orElseGet(
            () ->
                JoinRules.of(
                    SettingValues.NONE.with(PipelineSetting.LABEL_WAIT, Duration.ZERO),
                    monitor.job().windows()));
  }

  private ObjectNode common() {
    ObjectNode all =
        JSON.createObjectNode()
            .put("name", deployment.topics().name())
            .put("labelWait", monitor.rules().map(own -> own.labelWait().toMillis()).orElse(null))
            .put("problem", monitor.problem().orElse(null));
    all.putArray("deadLetters").addAll(deadLetters.descendingMap().values());
    for (String totals : List.of("strayLabels", "unusualScores")) {
      lastRecord.path(totals).forEachEntry(all.putObject(totals)::set);
    }
    return all;
  }

  private void read() throws InterruptedException {
    Instant horizon = Instant.now().minusMillis(Resolution.DAY.horizon);
    try (var windows =
            new TopicReader(deployment.cluster(), deployment.topics().metrics(), horizon, null);
        var dead =
            TopicReader.ofLast(
                deployment.cluster(), deployment.topics().deadLetters(), 2 * DEAD_LETTERS_KEPT);
        var decoder = RecordDecoder.retryingForever(deployment.registry(), deployment.cluster());
        var models = new Publisher(deployment.cluster(), deployment.topics())) {
      positions.forEach(windows::seek);
      do {
        List<ConsumerRecord<byte[], byte[]>> records = windows.poll();
        // The releases are read after the records, so that they have each record's version.
        adopt(releases.next(models, shown));
        for (ConsumerRecord<byte[], byte[]> record : records) {
          if (decoder.json(record.topic(), record.value(), record.headers())
              instanceof ObjectNode json) {
            addWindow(json);
          }
          positions.put(record.partition(), record.offset() + 1);
        }
        isBehind = windows.lag() > BEHIND;
        unread =
            isBehind
                ? Optional.of("it is still reading " + deployment.topics().metrics())
                : Optional.empty();
        List<ConsumerRecord<byte[], byte[]>> letters = isBehind ? List.of() : dead.poll();
        for (ConsumerRecord<byte[], byte[]> record :
            letters.subList(Math.max(0, letters.size() - DEAD_LETTERS_KEPT), letters.size())) {
          addDeadLetter(record);
        }
      } while (!closing.await(isBehind ? 0 : PAUSE.toMillis(), TimeUnit.MILLISECONDS));
    }
  }

  private synchronized void adopt(ModelTopicView next) {
    int wasLive = releases.live();
    if (next.groupOf(wasLive).areLearnt()) {
      history.regroup(VersionGroup.of(wasLive), next.groupOf(wasLive));
    }
    trials.follow(next.trials());
    releases = next;
  }

  private synchronized void addWindow(ObjectNode window) {
    if (window.path("windowEnd").isNumber()
        && window.path("drift").isObject()
        && window.path("bins").isArray()) {
      history.add(
          window, releases.groupOf(window.path("version").asInt()), System.currentTimeMillis());
      trials.add(window);
      latest.add(window);
      lastRecord = window;
    }
  }

  private synchronized void addDeadLetter(ConsumerRecord<byte[], byte[]> record) {
    JsonNode whole = RecordDecoder.deadLetter(record);
    deadLetters.put(
        String.format(
            Locale.ROOT, "%020d %d %020d", record.timestamp(), record.partition(), record.offset()),
        JSON.createObjectNode()
            .put("time", record.timestamp())
            .put("reason", whole.path("reason").asText())
            .put(
                "value",
                UserText.printable(
                    whole.path("value").asText(whole.path("valueBase64").asText()),
                    LONGEST_VALUE)));
    if (deadLetters.size() > DEAD_LETTERS_KEPT) {
      deadLetters.pollFirstEntry();
    }
  }
}
