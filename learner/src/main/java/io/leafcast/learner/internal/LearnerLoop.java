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
 * Connects an {@link OnlineTrainer} to the model topic and to its checkpoint. It decides which
 * examples to learn from, and when to release new weights.
 */
public final class LearnerLoop {
  private static final Logger LOG = LoggerFactory.getLogger(LearnerLoop.class);
  private static final long BETWEEN_REFRESHES_MILLIS = 500;
  private static final long BETWEEN_SAVES_MILLIS = 2000;
  private static final long BETWEEN_ALARMS_MILLIS = 60_000;
  private static final int LAYERS_KEPT = 16;

  /** The learner's counters since this JVM started. */
  public record Counts(
      AtomicLong learnt, AtomicLong skipped, AtomicLong released, AtomicBoolean alarmed) {}

  private final Publisher publisher;
  private final OnlineTrainer.Settings settings;
  private final Path file;
  private final String topicId;
  private final Counts counts;
  private final Map<Integer, Long> offsets = new HashMap<>();
  private final Map<Integer, LinearLayer> layers = new LinkedHashMap<>(LAYERS_KEPT, 0.75f, true);
  private ReleaseState releaseState;
  private @Nullable OnlineTrainer trainer;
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
    releaseState = new ReleaseState(publisher.history(), System.currentTimeMillis());
  }

  /**
   * Restores the checkpoint if there is one. Returns the offsets to read from: the checkpoint's, or
   * else {@code start}.
   */
  Map<Integer, Long> resume(Map<Integer, Long> start, boolean acceptsRate) {
    Checkpoint saved =
        Checkpoint.load(file).filter(found -> found.topicId().equals(topicId)).orElse(null);
    offsets.putAll(start);
    if (saved != null) {
      offsets.putAll(saved.offsets());
    }
    if (saved == null
        || acceptsRate
        || !releaseState.history().has(saved.version())
        || releaseState.history().isPruned(saved.version())) {
      startOver(acceptsRate);
    } else {
      release = saved.release();
      version = saved.version();
      trainer =
          new OnlineTrainer(new CompiledModel(publisher.model(version)), settings, Double.NaN);
      trainer.read(new AvroInput(saved.trainerState()));
    }
    refreshReleases();
    return offsets;
  }

  /** Rereads the model topic and saves the checkpoint, each if it is due. */
  void refreshAndSaveIfDue() {
    long now = System.currentTimeMillis();
    if (now - releaseState.now() > BETWEEN_REFRESHES_MILLIS) {
      refreshReleases();
    }
    if (changed && now - savedAt > BETWEEN_SAVES_MILLIS) {
      save();
    }
  }

  /**
   * Learns from an example, or skips it if other trees scored it. {@code example} is null for a
   * record that is not an example.
   */
  void process(@Nullable Score example, int partition, long offset) {
    if (example != null && !releaseState.history().has(example.version)) {
      refreshReleases();
    }
    OnlineTrainer current = requireNonNull(trainer);
    offsets.put(partition, offset + 1);
    changed = true;
    if (example == null
        || releaseState.treeVersion(example.version) != releaseState.treeVersion(version)
        || releaseState.history().isPruned(example.version)
        || !current.fits(example)) {
      counts.skipped().incrementAndGet();
      return;
    }
    Optional<OnlineTrainer.Candidate> candidate =
        current.learn(example, layer(example.version), layer(releaseState.live()));
    counts.learnt().incrementAndGet();
    report(current.alarm());
    if (candidate.isPresent()) {
      // The checkpoint is saved first, so that a crash may skip a release but never repeats one.
      save();
      consider(candidate.get(), current);
    }
  }

  void save() {
    var out = new AvroOutput();
    requireNonNull(trainer).write(out);
    new Checkpoint(topicId, offsets, release, version, out.toByteArray()).save(file);
    changed = false;
    savedAt = System.currentTimeMillis();
  }

  /**
   * Rereads the model topic. After a manual release, or if the live trees have changed, learning
   * starts over from the live version.
   */
  private void refreshReleases() {
    releaseState = new ReleaseState(publisher.history(), System.currentTimeMillis());
    if (releaseState.lastManualRelease() != release
        || releaseState.treeVersion(releaseState.live()) != releaseState.treeVersion(version)) {
      startOver(false);
    }
  }

  private void startOver(boolean acceptsRate) {
    release = releaseState.lastManualRelease();
    version = releaseState.live();
    ModelDefinition model = publisher.model(version);
    trainer =
        new OnlineTrainer(
            new CompiledModel(model),
            settings,
            acceptsRate ? Double.NaN : model.provenance().baseRate());
    changed = true;
    LOG.info("Starting from the weights of version {}", version);
  }

  @SuppressWarnings("ReferenceEquality") // A new trainer means that learning has started over.
  private void consider(OnlineTrainer.Candidate candidate, OnlineTrainer current) {
    refreshReleases();
    String losses =
        String.format(
            Locale.ROOT, "%+.2f%%", 100 * (candidate.ownLoss() / candidate.liveLoss() - 1));
    String holdReason =
        releaseState
            .reasonToHold()
            .orElse(
                trainer != current
                    ? "another version has gone live"
                    : candidate.isNoWorse()
                        ? null
                        : "the new weights' log loss is " + losses + " against the live ones'");
    Optional<ReleaseHistory.Released> released =
        holdReason != null
            ? Optional.empty()
            : publisher.publishWeights(
                releaseState.treeVersion(version),
                candidate.layer(),
                candidate.examples(),
                releaseState.history().releases().size());
    if (released.isPresent()) {
      counts.released().incrementAndGet();
      LOG.info(
          "Released version {} after {} examples: log loss {} against the live weights",
          released.get().release().live(),
          candidate.examples(),
          losses);
      refreshReleases();
    } else {
      LOG.info(
          "No release after {} examples: {}",
          candidate.examples(),
          Objects.requireNonNullElse(holdReason, "another release came first"));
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
