package io.leafcast.learner.internal;

import static java.util.Objects.requireNonNull;

import io.leafcast.learner.internal.ftrl.Checkpoint;
import io.leafcast.learner.internal.ftrl.GateResult;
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
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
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
  private static final long BETWEEN_PROGRESS_MILLIS = 60_000;
  private static final int LAYERS_KEPT = 16;

  /** This many unusable examples in a row mean that the learner is starving. */
  private static final int STARVING = 100;

  /** The learner's counters since this JVM started, and why it holds back now. */
  public record Counts(
      AtomicLong learnt, AtomicLong skipped, AtomicLong released, AtomicReference<Hold> hold) {
    public Hold currentHold() {
      return requireNonNull(hold.get());
    }
  }

  private final Publisher publisher;
  private final OnlineTrainer.Settings settings;
  private final Path file;
  private final String topicId;
  private final Counts counts;
  private final Runnable requireLease;
  private final Map<Integer, Long> offsets = new HashMap<>();
  private final Map<Integer, LinearLayer> layers = new LinkedHashMap<>(LAYERS_KEPT, 0.75f, true);
  private ReleaseState releaseState;
  private @Nullable OnlineTrainer trainer;
  private int release;
  private int version;
  private boolean changed;
  private long savedAt;
  private long alarmedAt;
  private long progressAt;
  private boolean alarmed;
  private long passedOverInARow;
  private @Nullable Hold lastRefusal;

  LearnerLoop(
      Publisher publisher,
      OnlineTrainer.Settings settings,
      Path file,
      String topicId,
      Counts counts,
      Runnable requireLease) {
    this.requireLease = requireLease;
    this.publisher = publisher;
    this.settings = settings;
    this.file = file;
    this.topicId = topicId;
    this.counts = counts;
    releaseState = new ReleaseState(publisher.history(), System.currentTimeMillis());
  }

  /**
   * Restores the checkpoint if there is one. Returns the offsets to read from: the checkpoint's, or
   * else {@code start}. It never goes back before what another learner has released weights from.
   *
   * @param chosenStart whether the user chose that start, which then holds if there is no
   *     checkpoint
   * @param offsetsAt finds the examples that were written from a time on
   */
  Map<Integer, Long> resume(
      Map<Integer, Long> start,
      boolean chosenStart,
      Function<Instant, Map<TopicPartition, Long>> offsetsAt,
      boolean acceptsRate) {
    Checkpoint saved =
        Checkpoint.load(file).filter(found -> found.topicId().equals(topicId)).orElse(null);
    offsets.putAll(start);
    if (saved != null) {
      offsets.putAll(saved.offsets());
    }
    Optional<ReleaseHistory.Released> byAnother =
        releaseState
            .lastLearnt()
            .filter(last -> saved == null || last.release().number() > saved.lastRelease());
    if (byAnother.isPresent() && (saved != null || !chosenStart)) {
      LOG.info(
          "Another learner released version {}, so the examples before that are passed over",
          byAnother.get().release().live());
      offsetsAt
          .apply(Instant.ofEpochMilli(byAnother.get().time()))
          .forEach((partition, offset) -> offsets.merge(partition.partition(), offset, Math::max));
    }
    if (saved == null
        || acceptsRate
        || byAnother.isPresent()
        || !releaseState.history().has(saved.version())
        || releaseState.history().isPruned(saved.version())) {
      startOver(acceptsRate);
    } else {
      release = saved.release();
      version = saved.version();
      trainer =
          new OnlineTrainer(new CompiledModel(publisher.model(version)), settings, Double.NaN);
      trainer.read(new AvroInput(saved.trainerState()));
      LOG.info("Resuming from the checkpoint, which began from version {}", version);
    }
    refreshReleases();
    return offsets;
  }

  boolean isPaused() {
    return releaseState.history().isLearnerPaused();
  }

  /** Rereads the model topic and saves the checkpoint, each if it is due. */
  void refreshAndSaveIfDue() {
    long now = System.currentTimeMillis();
    if (now - releaseState.now() > BETWEEN_REFRESHES_MILLIS) {
      refreshReleases();
    }
    if (changed && now - savedAt > BETWEEN_SAVES_MILLIS) {
      save(0);
    }
  }

  /**
   * Learns from an example, or passes over it if it does not suit the live trees. {@code example}
   * is null for a record that is not an example.
   */
  void process(@Nullable Score example, ConsumerRecord<?, ?> record) {
    if (example != null && !releaseState.history().has(example.version)) {
      refreshReleases();
    }
    OnlineTrainer current = requireNonNull(trainer);
    offsets.put(record.partition(), record.offset() + 1);
    changed = true;
    ReleaseHistory history = releaseState.history();
    int trees = history.treesOf(version);
    boolean isOwn =
        example != null
            && history.treesOf(example.version) == trees
            && !history.isPruned(example.version);
    // Examples from before the trees were published may be the very rows that they were fitted to.
    boolean isNew = record.timestamp() >= history.stored(trees).time();
    // An example that was scored without leaves needs its features, as one of other trees does.
    boolean hasOwnLeaves = example != null && isOwn && current.fits(example);
    if (example == null || !(hasOwnLeaves || ((isOwn || isNew) && current.rescore(example)))) {
      counts.skipped().incrementAndGet();
      passedOverInARow += isNew ? 1 : 0;
      return;
    }
    passedOverInARow = 0;
    Optional<GateResult> verdict =
        current.learn(
            example, layer(hasOwnLeaves ? example.version : version), layer(releaseState.live()));
    long learnt = counts.learnt().incrementAndGet();
    report(current.alarm());
    if (verdict.isPresent()) {
      // The checkpoint is saved first, so that a crash may skip a release but never repeats one.
      save(1);
      consider(verdict.get(), current);
    } else if (learnt % settings.every() == 0
        && !alarmed
        && System.currentTimeMillis() - progressAt > BETWEEN_PROGRESS_MILLIS) {
      progressAt = System.currentTimeMillis();
      LOG.info("No verdict yet: {}", current.progress());
    }
  }

  /** Saves the checkpoint, and brings the reason for holding back up to date. */
  void finish() {
    save(0);
    updateHold();
  }

  private void save(int releasesToCome) {
    var out = new AvroOutput();
    requireNonNull(trainer).write(out);
    int lastRelease = releaseState.history().releases().size() + releasesToCome;
    new Checkpoint(topicId, offsets, release, version, out.toByteArray(), lastRelease).save(file);
    changed = releasesToCome > 0;
    savedAt = System.currentTimeMillis();
  }

  /**
   * Rereads the model topic. After a manual release, or if the live trees have changed, learning
   * starts over from the live version.
   */
  private void refreshReleases() {
    releaseState = new ReleaseState(publisher.history(), System.currentTimeMillis());
    ReleaseHistory history = releaseState.history();
    if (releaseState.lastManualRelease() != release
        || history.treesOf(releaseState.live()) != history.treesOf(version)) {
      startOver(false);
    }
    updateHold();
  }

  private void updateHold() {
    Hold hold = releaseState.reasonToHold().orElseGet(this::ownHold);
    Hold.Reason reason = hold.reason();
    // The other reasons are either routine, or logged where they arise.
    if (counts.hold().getAndSet(hold).reason() != reason
        && !Set.of(
                Hold.Reason.TOO_FEW_EXAMPLES,
                Hold.Reason.NOT_BETTER,
                Hold.Reason.MISCALIBRATED,
                Hold.Reason.LABEL_RATE)
            .contains(reason)) {
      LOG.info("Holding back: {}", hold.text());
    }
  }

  private Hold ownHold() {
    OnlineTrainer current = requireNonNull(trainer);
    Optional<String> alarm = current.alarm();
    if (alarm.isPresent()) {
      return new Hold(Hold.Reason.LABEL_RATE, alarm.get());
    }
    if (passedOverInARow >= STARVING) {
      return new Hold(
          Hold.Reason.OTHER_TREES,
          "the latest examples were scored by other trees than those of version %d, or --without-leaves, and lack its features. Other trees last for one label wait after each retraining. Run score --with-features to learn from both."
              .formatted(version));
    }
    return lastRefusal == null
        ? new Hold(Hold.Reason.TOO_FEW_EXAMPLES, current.progress())
        : new Hold(lastRefusal.reason(), lastRefusal.text() + "; now " + current.progress());
  }

  private void startOver(boolean acceptsRate) {
    release = releaseState.lastManualRelease();
    version = releaseState.live();
    ModelDefinition model = publisher.model(version);
    trainer =
        new OnlineTrainer(
            new CompiledModel(model),
            settings,
            acceptsRate ? Double.NaN : OnlineTrainer.usualRate(model));
    lastRefusal = null;
    changed = true;
    LOG.info("Starting from the weights of version {}", version);
  }

  @SuppressWarnings("ReferenceEquality") // A new trainer means that learning has started over.
  private void consider(GateResult verdict, OnlineTrainer current) {
    refreshReleases();
    // After every wait, and so just before the write. The write itself fails if another has
    // released since that read.
    requireLease.run();
    lastRefusal = Hold.of(verdict).orElse(null);
    String holdReason =
        releaseState
            .reasonToHold()
            .map(Hold::text)
            .orElse(
                trainer != current
                    ? "another version has gone live"
                    : lastRefusal == null ? null : lastRefusal.text());
    Optional<ReleaseHistory.Released> released =
        holdReason != null
            ? Optional.empty()
            : publisher.publishWeights(
                releaseState.history().treesOf(version),
                verdict.layer(),
                verdict.learnt(),
                releaseState.history().releases().size());
    if (released.isPresent()) {
      counts.released().incrementAndGet();
      LOG.info(
          "Released version {} after {} examples: {}",
          released.get().release().live(),
          verdict.learnt(),
          verdict.evidence());
      refreshReleases();
    } else {
      LOG.info(
          "No release after {} examples: {}",
          verdict.learnt(),
          Objects.requireNonNullElse(holdReason, "another release came first"));
    }
  }

  private void report(Optional<String> alarm) {
    boolean before = alarmed;
    alarmed = alarm.isPresent();
    if (alarm.isPresent()
        && (!before || System.currentTimeMillis() - alarmedAt > BETWEEN_ALARMS_MILLIS)) {
      alarmedAt = System.currentTimeMillis();
      LOG.error(
          "Learning and releasing have stopped: {}. Check the label feed. If the change is real,"
              + " retrain, or start learn with --accept-rate.",
          alarm.get());
    } else if (before && alarm.isEmpty()) {
      LOG.warn(
          "The label rate of the latest examples is within --rate-change of the usual one again,"
              + " and learning goes on");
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
