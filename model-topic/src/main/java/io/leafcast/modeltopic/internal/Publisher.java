package io.leafcast.modeltopic.internal;

import io.leafcast.LeafcastException;
import io.leafcast.WrongCallException;
import io.leafcast.model.Model;
import io.leafcast.model.internal.ModelFile;
import io.leafcast.modeltopic.internal.Entry.Release;
import io.leafcast.modeltopic.internal.History.Released;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;

/**
 * Writes versions and releases. Log order settles races: each entry is read back, and one that did
 * not count is tried again, unless that could undo or misdirect a rollback.
 */
public final class Publisher implements AutoCloseable {
  private static final int LARGEST_CHUNK = 512 << 10;
  private static final int MOST_TRIES = 50;

  private final Cluster cluster;
  private final String topic;
  private final int chunkSize;
  private final TopicLog log;
  private final String author = System.getProperty("user.name", "");
  private @Nullable KafkaProducer<byte[], byte[]> producer;

  public Publisher(Cluster cluster, Topics topics) {
    this.cluster = cluster;
    topic = topics.models();
    chunkSize =
        Math.min(LARGEST_CHUNK, TopicSetup.prepare(cluster, topics).models().largestRecord() / 2);
    log = new TopicLog(cluster, topic);
  }

  /** Refuses a time that no release can have, so that a caller can ask before a long job. */
  public static void checkTime(@Nullable Instant at) {
    long lead = at == null ? 0 : Duration.between(Instant.now(), at).toMillis();
    if (lead < -Release.LEAST_LEAD_MILLIS || lead > Release.LONGEST_LEAD_MILLIS) {
      throw new WrongCallException("--at " + at + " has passed, or is more than ten years away");
    }
  }

  /** The topic as it is now. */
  public History history() {
    return asUser(log::readToEnd);
  }

  /** Stores the next version and releases it: at once, or at a time without waiting for it. */
  public Released publish(Model model, @Nullable Instant at) {
    checkTime(at);
    int seen = writable().releases().size();
    int version = asUser(() -> store(ModelFile.write(model.definition())));
    return asUser(() -> release(Release.PUBLISH, version, at, seen));
  }

  public Released promote(int version, @Nullable Instant at) {
    checkTime(at);
    int seen = writable().releases().size();
    // A version that scorers cannot load is never released.
    ModelFile.read(file(version), "version " + version + " in " + topic);
    return asUser(() -> release(Release.PROMOTE, version, at, seen));
  }

  /**
   * Goes back to the version that was live before, and so also cancels releases that are pending.
   *
   * @param revoke whether the version left is also withdrawn from the events that it was live for
   */
  public Released rollBack(boolean revoke) {
    History history = writable();
    List<Released> releases = history.releases();
    if (releases.isEmpty()) {
      throw new LeafcastException(topic + " has no release to roll back; check --name");
    }
    Released last = releases.get(releases.size() - 1);
    long inEffect = Math.max(System.currentTimeMillis(), last.time()) + Release.LEAST_LEAD_MILLIS;
    Deque<Integer> wereLive = history.liveVersions(inEffect);
    int live = wereLive.getFirst();
    boolean onlyCancels = !revoke && last.effectiveAt() > inEffect && last.release().live() != live;
    int target =
        wereLive.stream()
            .filter(
                version ->
                    version != live && !history.isRevoked(version) && !history.isPruned(version))
            .findFirst()
            .or(() -> onlyCancels ? Optional.of(live) : Optional.empty())
            .orElseThrow(
                () ->
                    new LeafcastException(
                        "no version to go back to was live before version "
                            + live
                            + "; choose one with: leafcast models promote N"));
    var rollback =
        new Release(
            releases.size(),
            Release.ROLLBACK,
            target,
            0,
            0,
            0,
            revoke ? live : 0,
            Release.LEAST_LEAD_MILLIS,
            author);
    Released released = asUser(() -> append(rollback)).orElseThrow(() -> conflict("the rollback"));
    awaitEffect();
    if (history().releases().size() > rollback.number()) {
      throw conflict("the rollback to version " + target);
    }
    return released;
  }

  /** A version's model file, byte for byte. */
  public byte[] file(int version) {
    History history = history();
    if (!history.has(version) || history.isPruned(version)) {
      throw new LeafcastException(
          "%s %s version %d; see: leafcast models list"
              .formatted(topic, history.has(version) ? "no longer holds" : "has no", version));
    }
    return asUser(() -> log.file(history.versions().get(version - 1)));
  }

  @Override
  public void close() {
    if (producer != null) {
      producer.close(Duration.ZERO);
    }
    log.close();
  }

  private History writable() {
    History history = history();
    if (history.newestFormat() > EntryFormat.FORMAT) {
      throw new LeafcastException(
          "%s holds entries in format %d, and this Leafcast knows formats up to %d; upgrade Leafcast"
              .formatted(topic, history.newestFormat(), EntryFormat.FORMAT));
    }
    return history;
  }

  private int store(byte[] file) {
    String upload = UUID.randomUUID().toString();
    for (int start = 0; start < file.length; start += chunkSize) {
      byte[] data = Arrays.copyOfRange(file, start, Math.min(file.length, start + chunkSize));
      send(new Entry.Chunk(upload, start / chunkSize, data));
    }
    String checksum = TopicLog.sha256(file);
    for (int tries = 0; tries < MOST_TRIES; tries++) {
      int number = log.readToEnd().versions().size() + 1;
      readBack(send(new Entry.Version(number, upload, file.length, checksum, 0, author)));
      if (log.history().has(number)
          && log.history().versions().get(number - 1).version().upload().equals(upload)) {
        return number;
      }
    }
    throw conflict("the claim on a version number");
  }

  private Released release(String action, int version, @Nullable Instant at, int seen) {
    for (int tries = 0; tries < MOST_TRIES; tries++) {
      List<Released> releases = log.readToEnd().releases();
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
          append(new Release(releases.size(), action, version, 0, 0, 0, 0, lead, author));
      if (released.isPresent()) {
        if (at == null) {
          awaitEffect();
        }
        return released.get();
      }
    }
    throw conflict("the release of version " + version);
  }

  /** Empty where another release got there first. */
  private Optional<Released> append(Release release) {
    long offset = send(release);
    readBack(offset);
    return log.history().releases().stream()
        .skip(release.buildsOn())
        .filter(found -> found.offset() == offset)
        .findFirst();
  }

  private void readBack(long offset) {
    do {
      log.readToEnd();
    } while (!log.hasRead(offset));
  }

  private long send(Entry entry) {
    if (producer == null) {
      producer =
          cluster.producer(
              Map.of(
                  ProducerConfig.LINGER_MS_CONFIG, "0",
                  ProducerConfig.MAX_REQUEST_SIZE_CONFIG, Integer.toString(2 * LARGEST_CHUNK),
                  ProducerConfig.MAX_BLOCK_MS_CONFIG, "15000",
                  ProducerConfig.REQUEST_TIMEOUT_MS_CONFIG, "15000",
                  ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG, "30000"));
    }
    var record =
        new ProducerRecord<>(topic, 0, EntryFormat.newKey(entry), EntryFormat.write(entry));
    return Cluster.answer(producer.send(record)).offset();
  }

  /** The broker stamped the release before it answered, so this is enough on any clock. */
  private static void awaitEffect() {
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

  private <T> T asUser(Supplier<T> work) {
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
