package io.leafcast.learner.internal;

import static java.util.Objects.requireNonNull;

import io.leafcast.learner.internal.ftrl.Checkpoint;
import io.leafcast.learner.internal.ftrl.OnlineTrainer;
import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.kernel.CompiledModel;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import io.leafcast.modeltopic.internal.publish.Publisher;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import io.leafcast.schemas.internal.score.Score;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Ties a {@link OnlineTrainer} to the model topic and to its checkpoint: what to learn, and when to
 * release.
 */
public final class LearnerLoop {
  private static final Logger LOG = LoggerFactory.getLogger(LearnerLoop.class);
  private static final long BETWEEN_LOOKS_MILLIS = 500;
  private static final long BETWEEN_SAVES_MILLIS = 2000;
  private static final long BETWEEN_ALARMS_MILLIS = 60_000;
  private static final int LAYERS_KEPT = 16;

  /** Since this JVM started. */
  public record Counts(
      AtomicLong learnt, AtomicLong passedOver, AtomicLong released, AtomicBoolean alarmed) {}

  private final Publisher publisher;
  private final OnlineTrainer.Settings settings;
  private final Path file;
  private final String topicId;
  private final Counts counts;
  private final Map<Integer, Long> offsets = new HashMap<>();
  private final Map<Integer, LinearLayer> layers = new LinkedHashMap<>(LAYERS_KEPT, 0.75f, true);
  private ReleaseState standing;
  private @Nullable OnlineTrainer lesson;
  private int release;
  private int version;
  private boolean changed;
  private long savedAt;
  private long alarmedAt;

  LearnerLoop(
      Publisher publisher,
      OnlineTrainer.Settings settings,
      Path file,
      String topicId,
      Counts counts) {
    this.publisher = publisher;
    this.settings = settings;
    this.file = file;
    this.topicId = topicId;
    this.counts = counts;
    standing = new ReleaseState(publisher.history(), System.currentTimeMillis());
  }

  /** Returns where to read from: the checkpoint's offsets, or else the given ones. */
  Map<Integer, Long> resume(Map<Integer, Long> start, boolean acceptsRate) {
    Checkpoint saved =
        Checkpoint.load(file).filter(found -> found.topicId().equals(topicId)).orElse(null);
    offsets.putAll(start);
    if (saved != null) {
      offsets.putAll(saved.offsets());
    }
    if (saved == null
        || acceptsRate
        || !standing.history().has(saved.version())
        || standing.history().isPruned(saved.version())) {
      begin(acceptsRate);
    } else {
      release = saved.release();
      version = saved.version();
      lesson = new OnlineTrainer(new CompiledModel(publisher.model(version)), settings, Double.NaN);
      lesson.read(new AvroInput(saved.lesson()));
    }
    follow();
    return offsets;
  }

  /** Keeps up with the model topic, and saves now and then. */
  void look() {
    long now = System.currentTimeMillis();
    if (now - standing.now() > BETWEEN_LOOKS_MILLIS) {
      follow();
    }
    if (changed && now - savedAt > BETWEEN_SAVES_MILLIS) {
      save();
    }
  }

  /** An example is passed over unless these trees scored it. Null stands for what is none. */
  void take(@Nullable Score example, int partition, long offset) {
    if (example != null && !standing.history().has(example.version)) {
      follow();
    }
    OnlineTrainer own = requireNonNull(lesson);
    offsets.put(partition, offset + 1);
    changed = true;
    if (example == null
        || standing.trees(example.version) != standing.trees(version)
        || standing.history().isPruned(example.version)
        || !own.fits(example)) {
      counts.passedOver().incrementAndGet();
      return;
    }
    Optional<OnlineTrainer.Candidate> candidate =
        own.learn(example, layer(example.version), layer(standing.live()));
    counts.learnt().incrementAndGet();
    report(own.alarm());
    if (candidate.isPresent()) {
      // Saved first: after a kill, a release is at worst left out, and never made twice.
      save();
      consider(candidate.get(), own);
    }
  }

  void save() {
    var out = new AvroOutput();
    requireNonNull(lesson).write(out);
    new Checkpoint(topicId, offsets, release, version, out.toByteArray()).save(file);
    changed = false;
    savedAt = System.currentTimeMillis();
  }

  /** What a person releases, the learner starts over from. */
  private void follow() {
    standing = new ReleaseState(publisher.history(), System.currentTimeMillis());
    if (standing.lastManualRelease() != release
        || standing.trees(standing.live()) != standing.trees(version)) {
      begin(false);
    }
  }

  private void begin(boolean acceptsRate) {
    release = standing.lastManualRelease();
    version = standing.live();
    ModelDefinition model = publisher.model(version);
    lesson =
        new OnlineTrainer(
            new CompiledModel(model),
            settings,
            acceptsRate ? Double.NaN : model.provenance().baseRate());
    changed = true;
    LOG.info("Starting from the weights of version {}", version);
  }

  @SuppressWarnings("ReferenceEquality") // The question is whether it has started over.
  private void consider(OnlineTrainer.Candidate candidate, OnlineTrainer own) {
    follow();
    String losses =
        String.format(
            Locale.ROOT, "%+.2f%%", 100 * (candidate.ownLoss() / candidate.liveLoss() - 1));
    String hold =
        standing
            .hold()
            .orElse(
                lesson != own
                    ? "another version has gone live"
                    : candidate.isNoWorse()
                        ? null
                        : "the new weights' log loss is " + losses + " against the live ones'");
    Optional<ReleaseHistory.Released> released =
        hold != null
            ? Optional.empty()
            : publisher.publishWeights(
                standing.trees(version),
                candidate.layer(),
                candidate.examples(),
                standing.history().releases().size());
    if (released.isPresent()) {
      counts.released().incrementAndGet();
      LOG.info(
          "Released version {} after {} examples: log loss {} against the live weights",
          released.get().release().live(),
          candidate.examples(),
          losses);
      follow();
    } else {
      LOG.info(
          "No release after {} examples: {}",
          candidate.examples(),
          Objects.requireNonNullElse(hold, "another release came first"));
    }
  }

  private void report(Optional<String> alarm) {
    boolean before = counts.alarmed().getAndSet(alarm.isPresent());
    if (alarm.isPresent()
        && (!before || System.currentTimeMillis() - alarmedAt > BETWEEN_ALARMS_MILLIS)) {
      alarmedAt = System.currentTimeMillis();
      LOG.error(
          "Learning and releasing have stopped: {}. Check the label feed. If the change is real,"
              + " retrain, or start learn with --accept-rate.",
          alarm.get());
    } else if (before && alarm.isEmpty()) {
      LOG.warn("The label rate is back to normal, and learning goes on");
    }
  }

  private LinearLayer layer(int number) {
    LinearLayer layer = layers.computeIfAbsent(number, same -> publisher.model(number).linear());
    if (layers.size() > LAYERS_KEPT) {
      layers.remove(layers.keySet().iterator().next());
    }
    return layer;
  }
}
