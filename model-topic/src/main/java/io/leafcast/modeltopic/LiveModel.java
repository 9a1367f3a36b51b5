package io.leafcast.modeltopic;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.LeafcastException;
import io.leafcast.WrongCallException;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.clients.KafkaFailures;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.model.Model;
import io.leafcast.model.Scorer;
import io.leafcast.model.internal.messages.JavaTerms;
import io.leafcast.modeltopic.internal.follow.FollowerMetrics;
import io.leafcast.modeltopic.internal.follow.ModelFollower;
import io.leafcast.modeltopic.internal.follow.ModelSelection;
import io.leafcast.modeltopic.internal.follow.VersionOverride;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/**
 * Follows a model topic inside your own service, so that a request handler can score with the
 * version that the swap rule names. A background thread reads the topic and loads each version
 * before it takes effect. A request makes no call to Kafka. It is safe for any number of threads.
 *
 * <p>A request's time is this machine's clock, where an event's is the broker's. Keep the two in
 * step, as NTP does, for both to swap at the same moment.
 */
public final class LiveModel implements AutoCloseable {
  private final ModelFollower follower;
  private final String topic;
  private final FollowOptions options;

  /** Scorers that no request is using. They go when the follower lets go of their model. */
  private final Map<Model, Queue<Scorer>> idleScorers =
      Collections.synchronizedMap(new WeakHashMap<>());

  private volatile @Nullable FollowerMetrics metrics;
  private volatile boolean closed;

  private LiveModel(ModelFollower follower, String topic, FollowOptions options) {
    this.follower = follower;
    this.topic = topic;
    this.options = options;
  }

  /** Follows {@code name.models} with the default options. */
  public static LiveModel follow(String name, Map<String, String> kafka) {
    return follow(name, kafka, FollowOptions.defaults());
  }

  /**
   * Follows {@code name.models}, and returns once the live version is loaded. It only reads.
   *
   * @param kafka {@code bootstrap.servers}, and any settings for TLS and SASL
   * @throws LeafcastException if no broker answers, or no model is live within the start timeout
   */
  public static LiveModel follow(String name, Map<String, String> kafka, FollowOptions options) {
    return JavaTerms.call(
        () -> {
          var cluster = new Cluster(kafka).withoutSilentAddresses();
          String topic = Topics.named(name).models();
          cluster.checkReachable();
          var live =
              new LiveModel(
                  ModelFollower.acquire(cluster, topic, VersionOverride.RULE), topic, options);
          try {
            MeterRegistry registry = options.meterRegistry();
            if (registry != null) {
              live.metrics = FollowerMetrics.register(registry, topic, live.follower);
            }
            live.await(System.currentTimeMillis(), options.startTimeout());
            return live;
          } catch (RuntimeException failure) {
            live.close();
            throw failure;
          }
        });
  }

  /**
   * Scores one row now, as {@link Scorer#score} does.
   *
   * @param key what a canary's share is decided by: the event's Kafka key, or else its id
   * @throws LeafcastException if the row cannot be scored, or as {@link #select(String)} does
   */
  public LiveScore score(String key, Map<String, ?> fields) {
    SelectedModel selected = select(key);
    Queue<Scorer> idle =
        idleScorers.computeIfAbsent(selected.model(), model -> new ConcurrentLinkedQueue<>());
    Scorer scorer = Objects.requireNonNullElseGet(idle.poll(), selected.model()::newScorer);
    try {
      return new LiveScore(selected, scorer.score(fields));
    } finally {
      idle.add(scorer);
    }
  }

  /**
   * Returns the version for a key now, for you to score with in any way.
   *
   * @throws LeafcastException if the topic cannot be read within the request timeout, so that a
   *     release may have been missed
   */
  public SelectedModel select(String key) {
    return select(key, Instant.now());
  }

  /**
   * Returns the version that scores an event with this key and Kafka timestamp. An earlier version
   * may have to be fetched first, within the request timeout.
   *
   * @throws LeafcastException if that version was pruned, or as {@link #select(String)} does
   */
  public SelectedModel select(String key, Instant time) {
    if (closed) {
      throw new WrongCallException("this LiveModel is closed; follow the topic again");
    }
    if (key == null || key.isEmpty()) {
      throw new WrongCallException("there is no key, and a canary needs it; give the event's id");
    }
    long millis = time.toEpochMilli();
    ModelSelection stale =
        options.allowsStale() && !follower.isFresh() && !follower.hasFailed()
            ? follower.lastKnown(millis)
            : null;
    ModelSelection release = stale != null ? stale : await(millis, options.requestTimeout());
    ModelSelection own = release.canary() == null ? release : release.forKey(key.getBytes(UTF_8));
    if (own.model() == null) {
      throw new LeafcastException(
          "the time %s needs version %d of %s, which was pruned"
              .formatted(time, own.version(), topic));
    }
    return new SelectedModel(own, release.shadow(), Instant.ofEpochMilli(millis), stale != null);
  }

  /** Returns whether the topic is being read, so that a request needs no wait and is not stale. */
  public boolean isReady() {
    return !closed && follower.isFresh() && follower.lastKnown(System.currentTimeMillis()) != null;
  }

  /** Stops following. Models that were handed out stay usable. */
  @Override
  public void close() {
    closed = true;
    FollowerMetrics registered = metrics;
    if (registered != null) {
      registered.close();
    }
    follower.close();
  }

  private ModelSelection await(long time, Duration timeout) {
    ModelSelection selection;
    try {
      selection = follower.choose(time, false, timeout);
    } catch (InterruptedException interrupted) {
      // The follower also ends a wait in this way when it is closed.
      if (!closed) {
        Thread.currentThread().interrupt();
      }
      throw new LeafcastException("the wait for " + topic + " was interrupted", interrupted);
    } catch (KafkaException failure) {
      throw JavaTerms.reworded(
          KafkaFailures.asFatal(failure)
              .orElseGet(
                  () ->
                      new LeafcastException(
                          "cannot follow " + topic + ": " + KafkaFailures.describe(failure),
                          failure)));
    }
    if (selection == null) {
      throw new LeafcastException(
          "no model from %s within %d ms: %s".formatted(topic, timeout.toMillis(), likelyCause()));
    }
    return selection;
  }

  private String likelyCause() {
    if (follower.isEmpty()) {
      return "nothing has been published there; check the name, or call ModelTopic.publish";
    }
    return follower.isFresh()
        ? "the version is still loading, or is damaged; allow more time in FollowOptions, or"
            + " publish it again"
        : "the topic cannot be read, so a release may have been missed; check the brokers, or use"
            + " FollowOptions.allowStale";
  }
}
