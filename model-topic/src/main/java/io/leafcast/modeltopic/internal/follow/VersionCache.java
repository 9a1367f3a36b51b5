package io.leafcast.modeltopic.internal.follow;

import io.leafcast.LeafcastException;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.clients.Threads;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.kernel.CompiledModel;
import io.leafcast.modeltopic.internal.entries.ModelTopicReader;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import io.leafcast.modeltopic.internal.entries.VersionLoader;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The few versions in memory. One thread of its own fetches, builds and warms them. */
final class VersionCache implements AutoCloseable {
  static final int VERSIONS_KEPT = 6;

  private static final Logger LOG = LoggerFactory.getLogger(VersionCache.class);
  private static final Duration IDLE = Duration.ofMinutes(1);

  private final Cluster cluster;
  private final String topic;
  private final Runnable onChange;
  private final VersionLoader versions = new VersionLoader();
  private final Map<Integer, Slot> slots = new ConcurrentHashMap<>();
  private final Set<Integer> unloadable = ConcurrentHashMap.newKeySet();
  private final BlockingQueue<Slot> wanted = new LinkedBlockingQueue<>();
  private final Thread loader = Threads.daemon("version-loader", this::loadWanted);
  private volatile @Nullable RuntimeException failure;

  private static final class Slot {
    final ReleaseHistory.Stored stored;
    volatile @Nullable Model model;

    /** Only guides eviction, so races on it are harmless. */
    long lastUsed;

    Slot(ReleaseHistory.Stored stored) {
      this.stored = stored;
    }
  }

  /** {@code onChange} is called when a version is loaded, or found to be unloadable. */
  VersionCache(Cluster cluster, String topic, Runnable onChange) {
    this.cluster = cluster;
    this.topic = topic;
    this.onChange = onChange;
  }

  void start() {
    loader.start();
  }

  /** Returns the model if it is loaded. Otherwise it queues the load and returns null. */
  @Nullable Model get(ReleaseHistory.Stored stored, long nanos) {
    Slot slot = slots.get(stored.version().number());
    if (slot == null) {
      slot = new Slot(stored);
      slot.lastUsed = nanos;
      if (slots.putIfAbsent(stored.version().number(), slot) == null) {
        wanted.add(slot);
      }
    }
    slot.lastUsed = nanos;
    return slot.model;
  }

  boolean isUnloadable(int version) {
    return !unloadable.isEmpty() && unloadable.contains(version);
  }

  int failedLoads() {
    return unloadable.size();
  }

  int size() {
    return slots.size();
  }

  /** Returns the failure that stopped the loader thread, or null while it runs. */
  @Nullable RuntimeException failure() {
    return failure;
  }

  @Override
  public void close() {
    TopicPoller.end(loader);
    slots.clear();
  }

  private void loadWanted() {
    try {
      while (true) {
        Slot next = wanted.poll(IDLE.toSeconds(), TimeUnit.SECONDS);
        evict(next == null ? VERSIONS_KEPT : VERSIONS_KEPT - 1);
        if (next != null) {
          load(next);
          onChange.run();
        }
      }
    } catch (InterruptedException closed) {
      // The follower is closing.
    } catch (RuntimeException | OutOfMemoryError thrown) {
      failure = new KafkaException("cannot load a version from " + topic, thrown);
      onChange.run();
    }
  }

  private void load(Slot slot) {
    int version = slot.stored.version().number();
    try (var log = new ModelTopicReader(cluster, topic)) {
      ModelDefinition definition = versions.load(log, slot.stored);
      Model model = Model.of(new CompiledModel(definition, withTreesOf(definition)));
      model.compiled().warmUp();
      slot.lastUsed = System.nanoTime();
      slot.model = model;
    } catch (RetriableException brokerAway) {
      wanted.add(slot);
    } catch (LeafcastException damaged) {
      if (unloadable.add(version)) {
        LOG.error("The last good version serves in place of this one: {}", damaged.getMessage());
      }
      slots.remove(version);
    }
  }

  /** Returns a loaded version with the same trees, whose layout can be shared. */
  private @Nullable CompiledModel withTreesOf(ModelDefinition definition) {
    return slots.values().stream()
        .flatMap(slot -> Stream.ofNullable(slot.model))
        .map(Model::compiled)
        .filter(loaded -> loaded.sharesTreesWith(definition))
        .findAny()
        .orElse(null);
  }

  /** Drops the loaded versions that are idle, and the least recently used beyond a count. */
  private void evict(int keep) {
    long now = System.nanoTime();
    var ages = new HashMap<Integer, Long>();
    slots.forEach(
        (version, slot) -> {
          if (slot.model != null) {
            ages.put(version, now - slot.lastUsed);
          }
        });
    List<Integer> newestFirst =
        ages.keySet().stream().sorted(Comparator.comparing(ages::get)).toList();
    newestFirst.stream().skip(keep).forEach(slots::remove);
    newestFirst.stream()
        .filter(version -> ages.getOrDefault(version, 0L) > IDLE.toNanos())
        .forEach(slots::remove);
  }
}
