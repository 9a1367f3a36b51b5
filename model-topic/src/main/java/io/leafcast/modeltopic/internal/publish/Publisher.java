package io.leafcast.modeltopic.internal.publish;

import io.leafcast.LeafcastException;
import io.leafcast.ProgressListener;
import io.leafcast.WrongCallException;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.offsets.MonitorStatus;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.file.ModelFile;
import io.leafcast.model.internal.file.WeightsFile;
import io.leafcast.modeltopic.internal.checks.HistoryReadiness;
import io.leafcast.modeltopic.internal.entries.Entry;
import io.leafcast.modeltopic.internal.entries.Entry.Release;
import io.leafcast.modeltopic.internal.entries.EntryFormat;
import io.leafcast.modeltopic.internal.entries.ModelTopicReader;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory.Released;
import io.leafcast.modeltopic.internal.entries.VersionLoader;
import io.leafcast.modeltopic.internal.prune.PruningPlan;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;

/**
 * Writes versions and releases. Log order settles races: each entry is read back, and a rejected
 * one is retried, unless the retry could undo a rollback or roll back the wrong release.
 */
public final class Publisher implements AutoCloseable {
  private final Deployment deployment;

  private final Cluster cluster;
  private final String topic;
  private final ModelTopicReader reader;
  private final ModelTopicWriter writer;

  private final VersionLoader versions = new VersionLoader();

  public Publisher(Cluster cluster, Topics topics) {
    this(new Deployment(cluster, null, topics));
  }

  public Publisher(Deployment deployment) {
    this.deployment = deployment;
    cluster = deployment.cluster();
    topic = deployment.topics().models();
    int largestRecord = TopicSetup.prepareModels(cluster, deployment.topics()).largestRecord();
    reader = new ModelTopicReader(cluster, topic);
    writer = new ModelTopicWriter(cluster, topic, reader, largestRecord);
  }

  /** Refuses a time that no release can have, so that a caller can ask before a long job. */
  public static void checkTime(@Nullable Instant at) {
    long lead = at == null ? 0 : Duration.between(Instant.now(), at).toMillis();
    if (lead < -Release.LEAST_LEAD_MILLIS || lead > Release.LONGEST_LEAD_MILLIS) {
      throw new WrongCallException("--at " + at + " has passed, or is more than ten years away");
    }
  }

  /** Reads the topic to its end, and returns its history. */
  public ReleaseHistory history() {
    return explainingFailures(reader::readToEnd);
  }

  public Released publish(Model model, @Nullable Instant at) {
    return publish(model, at, RolloutMode.NONE);
  }

  /** Stores the next version and releases it, with none of the checks of {@link Releases}. */
  public Released publish(Model model, @Nullable Instant at, RolloutMode mode) {
    int seen = checkRelease(at, mode);
    prepareTopics(model.definition());
    return release(Release.PUBLISH, store(ModelFile.write(model.definition()), 0), at, seen, mode);
  }

  /**
   * Stores new weights for a version's trees, and makes them live without waiting. Returns empty if
   * another release has followed the {@code seen} that the caller knows of.
   */
  public Optional<Released> publishWeights(int parent, LinearLayer layer, long examples, int seen) {
    if (writable().releases().size() != seen) {
      return Optional.empty();
    }
    int version = store(WeightsFile.write(layer, examples), parent);
    return explainingFailures(
        () ->
            writer.append(
                new Release(
                    seen,
                    Release.LEARN,
                    version,
                    0,
                    0,
                    0,
                    0,
                    Release.LEAST_LEAD_MILLIS,
                    writer.author)));
  }

  /** Frees the versions of a plan, and returns the numbers of those that were not pruned before. */
  public List<Integer> prune(PruningPlan plan, ProgressListener progress) {
    writable();
    var pruned = new TreeSet<Integer>();
    for (int version : plan.unneeded()) {
      if (explainingFailures(() -> writer.prune(version))) {
        progress.progress("Pruning", pruned.size());
        pruned.add(version);
      }
    }
    return List.copyOf(pruned);
  }

  /** Plans a pruning. {@code metricsTopic} says which labels are awaited; null ignores them. */
  public PruningPlan planPruning(Instant before, @Nullable String metricsTopic) {
    long waitingSince =
        explainingFailures(
            () ->
                Optional.ofNullable(metricsTopic)
                    .flatMap(metrics -> MonitorStatus.read(cluster, metrics))
                    .map(MonitorStatus::waitingSince)
                    .orElse(Long.MAX_VALUE));
    return PruningPlan.of(writable(), before.toEpochMilli(), waitingSince);
  }

  /**
   * Ends a canary and a shadow. With neither, it goes back to the version that was live before.
   * Either way it cancels releases that are pending.
   *
   * @param revoke whether the version that is rolled back is also withdrawn from the events that it
   *     was live for
   */
  public RolledBack rollBack(boolean revoke) {
    return rollBack(history -> List.of(Rollback.of(history, revoke, writer.author)));
  }

  /** Goes back to the last version with other trees, and may revoke all that have the live ones. */
  public RolledBack rollBackTrees(boolean revoke) {
    return rollBack(
        history -> Rollback.ofTrees(history, sameTrees(history), revoke, writer.author));
  }

  /**
   * Ends the trial of a release by promoting a version, or by a rollback if that is the live one.
   * It fails if any release has followed, since the trial may then be over already.
   */
  public Released endTrial(Release trial, int winner) {
    // A version that scorers cannot load is never released.
    requireHistory(winner, Optional.of(model(winner)));
    writable();
    Release ending =
        winner == trial.live()
            ? Rollback.to(winner, 0, trial.number(), writer.author)
            : new Release(
                trial.number(),
                Release.PROMOTE,
                winner,
                0,
                0,
                0,
                0,
                Release.LEAST_LEAD_MILLIS,
                writer.author);
    Released released =
        explainingFailures(() -> writer.append(ending))
            .orElseThrow(() -> conflict("the end of the trial"));
    awaitEffect();
    return released;
  }

  /** Tells the learner to pause or to resume, wherever it runs. */
  public void pauseLearner(boolean paused) {
    append(new Entry.Pause(paused, writer.author));
  }

  /**
   * Returns a version's model file: the stored bytes, or for a learnt version its parent's trees
   * combined with its own weights.
   */
  public byte[] file(int version) {
    ReleaseHistory.Stored stored = stored(version);
    return explainingFailures(
        () ->
            stored.parent() == null
                ? reader.file(stored)
                : ModelFile.write(versions.load(reader, stored)));
  }

  public ModelDefinition model(int version) {
    ReleaseHistory.Stored stored = stored(version);
    return explainingFailures(() -> versions.load(reader, stored));
  }

  /**
   * Returns the live model. It is empty before the first release, and also if the live version is
   * damaged, so that a new one can replace it.
   */
  public Optional<ModelDefinition> live() {
    ReleaseHistory history = history();
    return history.releases().isEmpty()
        ? Optional.empty()
        : readable(history.inEffect(System.currentTimeMillis()).live());
  }

  @Override
  public void close() {
    writer.close();
    reader.close();
  }

  Deployment deployment() {
    return deployment;
  }

  String author() {
    return writer.author;
  }

  void append(Entry entry) {
    writable();
    explainingFailures(() -> writer.appendAll(List.of(entry)));
  }

  /** The first model decides on the partitions of a new pipeline. */
  void prepareTopics(ModelDefinition model) {
    TopicSetup.prepare(cluster, deployment.topics(), model.features().history() != null);
  }

  private void requireHistory(int version, Optional<ModelDefinition> model) {
    model
        .map(found -> found.features().history())
        .map(
            history ->
                explainingFailures(
                    () -> new HistoryReadiness(cluster, deployment.topics(), history)))
        .ifPresent(
            readiness ->
                readiness.requireServed(
                    "have them filled in with leafcast models promote " + version));
  }

  private RolledBack rollBack(Function<ReleaseHistory, List<Release>> plan) {
    ReleaseHistory history = writable();
    if (history.releases().isEmpty()) {
      throw new LeafcastException(topic + " has no release to roll back; check --name");
    }
    List<Release> steps = plan.apply(history);
    int from = history.inEffect(Rollback.effectiveAt(history)).live();
    int target = steps.get(0).live();
    if (target != history.inEffect(System.currentTimeMillis()).live()) {
      requireHistory(target, readable(target));
    }
    // The first step stops the learner, so the rest need not wait for each other.
    if (explainingFailures(() -> writer.append(steps.get(0))).isEmpty()) {
      throw conflict("the rollback");
    }
    explainingFailures(() -> writer.appendAll(steps.subList(1, steps.size())));
    awaitEffect();
    List<Released> releases = history().releases();
    if (!releases.stream()
        .skip(steps.get(0).buildsOn())
        .map(Released::release)
        .toList()
        .equals(steps)) {
      throw conflict("the rollback to version " + target);
    }
    return new RolledBack(
        releases.get(releases.size() - 1),
        from,
        steps.stream().map(Release::revokes).filter(version -> version != 0).sorted().toList(),
        target != from && sameTrees(history).test(target, from));
  }

  /**
   * Compares leaves too, since the same trees are in another file once a learnt version or a model
   * of an older format is published again. It loads each file of trees at most once.
   */
  private BiPredicate<Integer, Integer> sameTrees(ReleaseHistory history) {
    var loaded = new HashMap<Integer, double[]>();
    IntFunction<double[]> leaves =
        version ->
            loaded.computeIfAbsent(
                history.treesOf(version),
                trees ->
                    readable(trees)
                        .map(model -> model.forest().leafValues())
                        .orElse(new double[0]));
    return (one, other) ->
        history.haveSameTrees(one, other)
            || (history.has(one)
                && leaves.apply(one).length > 0
                && Arrays.equals(leaves.apply(one), leaves.apply(other)));
  }

  /** It is empty if the version is damaged or gone. */
  public Optional<ModelDefinition> readable(int version) {
    try {
      return Optional.of(model(version));
    } catch (LeafcastException unreadable) {
      if (unreadable.getCause() instanceof KafkaException) {
        throw unreadable;
      }
      return Optional.empty();
    }
  }

  private ReleaseHistory.Stored stored(int version) {
    ReleaseHistory history = history();
    if (!history.has(version) || history.isPruned(version)) {
      throw new LeafcastException(
          "%s %s version %d; see: leafcast models list"
              .formatted(topic, history.has(version) ? "no longer holds" : "has no", version));
    }
    return history.stored(version);
  }

  /** Validates a release before anything is stored, and returns the count of releases so far. */
  int checkRelease(@Nullable Instant at, RolloutMode mode) {
    checkTime(at);
    int seen = writable().releases().size();
    if (seen == 0 && !mode.equals(RolloutMode.NONE)) {
      throw new LeafcastException(
          topic
              + " has no live version for a canary or a shadow to run beside; publish one without"
              + " either");
    }
    return seen;
  }

  private ReleaseHistory writable() {
    ReleaseHistory history = history();
    if (history.newestFormat() > EntryFormat.FORMAT) {
      throw new LeafcastException(
          "%s holds entries in format %d, and this Leafcast knows formats up to %d; upgrade Leafcast"
              .formatted(topic, history.newestFormat(), EntryFormat.FORMAT));
    }
    return history;
  }

  int store(byte[] file, int parent) {
    return explainingFailures(() -> writer.store(file, parent))
        .orElseThrow(() -> conflict("the claim on a version number"));
  }

  /** Releases a stored version: at once, or at a time without waiting for it. */
  Released release(String action, int version, @Nullable Instant at, int seen, RolloutMode mode) {
    return explainingFailures(() -> appendRelease(action, version, at, seen, mode));
  }

  private Released appendRelease(
      String action, int version, @Nullable Instant at, int seen, RolloutMode mode) {
    for (int tries = 0; tries < ModelTopicWriter.MOST_TRIES; tries++) {
      List<Released> releases = reader.readToEnd().releases();
      if (releases.stream().skip(seen).anyMatch(other -> other.release().isRollback())) {
        throw new LeafcastException(
            "version %1$d is stored, but someone has just rolled back; to release it anyway: leafcast models promote %1$d"
                .formatted(version));
      }
      long lead =
          Math.max(
              Release.LEAST_LEAD_MILLIS,
              at == null ? 0 : Duration.between(Instant.now(), at).toMillis());
      Optional<Released> released =
          writer.append(mode.release(reader.history(), action, version, lead, writer.author));
      if (released.isPresent()) {
        if (at == null) {
          awaitEffect();
        }
        return released.get();
      }
    }
    throw conflict("the release of version " + version);
  }

  /**
   * Waits until a release that was just made has taken effect. The broker stamped it before
   * acknowledging it, so sleeping for the lead time is enough whatever the clocks say.
   */
  public static void awaitEffect() {
    try {
      TimeUnit.MILLISECONDS.sleep(Release.LEAST_LEAD_MILLIS);
    } catch (InterruptedException interrupted) {
      throw new InterruptException(interrupted);
    }
  }

  private LeafcastException conflict(String what) {
    return new LeafcastException(
        what
            + " is in conflict with another release to "
            + topic
            + "; see what is live with: leafcast models list");
  }

  <T> T explainingFailures(Supplier<T> work) {
    try {
      return work.get();
    } catch (KafkaException failure) {
      throw new LeafcastException(
          "cannot use %s at %s (%s); leafcast models list shows what has arrived"
              .formatted(topic, cluster, failure.getMessage()),
          failure);
    }
  }
}
