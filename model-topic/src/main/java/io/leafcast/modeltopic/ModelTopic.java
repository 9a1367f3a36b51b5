package io.leafcast.modeltopic;

import io.leafcast.LeafcastException;
import io.leafcast.ProgressListener;
import io.leafcast.WrongCallException;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.model.Model;
import io.leafcast.model.ReleaseGate;
import io.leafcast.model.internal.messages.JavaTerms;
import io.leafcast.modeltopic.internal.checks.Overrides;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import io.leafcast.modeltopic.internal.listing.VersionListing;
import io.leafcast.modeltopic.internal.publish.Publisher;
import io.leafcast.modeltopic.internal.publish.Releases;
import io.leafcast.modeltopic.internal.publish.RolledBack;
import io.leafcast.modeltopic.internal.publish.SettingsStore;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Publishes and manages the versions of one name. Each method that changes what is live returns
 * once the change is in effect, unless it is given a later time. It throws {@link
 * LeafcastException} where it lost a race with another release. Calls from several threads take
 * turns.
 *
 * @see LiveModel
 */
public final class ModelTopic implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ModelTopic.class);

  private final Publisher publisher;
  private final String metricsTopic;
  private boolean closed;

  private ModelTopic(Publisher publisher, String metricsTopic) {
    this.metricsTopic = metricsTopic;
    this.publisher = publisher;
  }

  /**
   * Opens {@code name.models}, and creates the name's topics where they are missing.
   *
   * @param kafka {@code bootstrap.servers}, and any settings for TLS and SASL
   */
  public static ModelTopic open(String name, Map<String, String> kafka) {
    return JavaTerms.call(
        () ->
            new ModelTopic(
                new Publisher(new Cluster(kafka).withoutSilentAddresses(), Topics.named(name)),
                Topics.named(name).metrics()));
  }

  /** Stores the model as the next version, makes it live, and returns its number. */
  public int publish(Model model) {
    return publish(model, Rollout.live());
  }

  /**
   * Stores the model as the next version, releases it, and returns its number. It logs a warning
   * where the model's columns differ from the live version's.
   *
   * <p>It first tries the model on the latest events, and waits until its history features are
   * filled in.
   *
   * @throws LeafcastException if the model does not suit the events or the live label, has cold
   *     features, or is refused by the rollout's gate
   */
  public int publish(Model model, Rollout rollout) {
    return call(
        () -> {
          check(model, rollout);
          return rollout
              .mode()
              .versionOf(
                  releases(rollout)
                      .publish(model, rollout.timeOrLater(), rollout.mode())
                      .release());
        });
  }

  /** Returns the pipeline's latest settings. */
  public PipelineSettings settings() {
    return call(() -> new PipelineSettings(publisher.history().settings().latest()));
  }

  /**
   * Stores what the function makes of the latest settings, and returns that once it is in effect.
   * Events from before keep the settings of their time. The function may be called more than once.
   */
  public PipelineSettings changeSettings(UnaryOperator<PipelineSettings> change) {
    return call(
        () ->
            new PipelineSettings(
                new SettingsStore(publisher)
                    .change(old -> change.apply(new PipelineSettings(old)).values())));
  }

  /** Fetches a version's model. */
  public Model get(int version) {
    return call(() -> new Model(publisher.model(version)));
  }

  /** Lists every version, the oldest first. */
  public List<ModelVersion> versions() {
    return call(
        () -> {
          ReleaseHistory history = publisher.history();
          var listing = new VersionListing(history, Instant.now());
          return history.versions().stream()
              .map(stored -> new ModelVersion(stored, listing.state(stored)))
              .toList();
        });
  }

  /** Makes a stored version live, which ends any canary and shadow. */
  public void promote(int version) {
    promote(version, Rollout.live());
  }

  /**
   * Releases a stored version.
   *
   * @throws LeafcastException if the rollout's gate refuses its model
   */
  public void promote(int version, Rollout rollout) {
    call(
        () -> {
          check(get(version), rollout);
          return releases(rollout).promote(version, rollout.timeOrLater(), rollout.mode());
        });
  }

  /**
   * Ends a canary or a shadow, or else goes back to the version that was live before. It cancels
   * pending releases, and returns the version that is then live.
   */
  public int rollBack() {
    return call(() -> live(publisher.rollBack(false)));
  }

  /** Rolls back, and also withdraws the version that it leaves from events that still wait. */
  public int rollBackAndRevoke() {
    return call(() -> live(publisher.rollBack(true)));
  }

  /**
   * Goes back to the last version whose trees are not the live version's, past all that were learnt
   * on those. It returns the version that is then live.
   */
  public int rollBackTrees() {
    return call(() -> live(publisher.rollBackTrees(false)));
  }

  /** Does the same, and withdraws every version with those trees from events that still wait. */
  public int rollBackTreesAndRevoke() {
    return call(() -> live(publisher.rollBackTrees(true)));
  }

  /**
   * Frees the versions that no event from that time on needs, and returns their numbers. It keeps
   * those that the next rollback needs, and those whose events still wait for labels.
   */
  public List<Integer> prune(Instant before) {
    return call(
        () ->
            publisher.prune(publisher.planPruning(before, metricsTopic), ProgressListener.SILENT));
  }

  @Override
  public synchronized void close() {
    if (!closed) {
      closed = true;
      publisher.close();
    }
  }

  private static int live(RolledBack rolledBack) {
    rolledBack.warning().ifPresent(warning -> LOG.warn("{}", JavaTerms.reworded(warning)));
    return rolledBack.released().release().live();
  }

  private void check(Model model, Rollout rollout) {
    Publisher.checkTime(rollout.time());
    ReleaseGate gate = rollout.gate();
    if (gate != null) {
      publisher.live().ifPresent(live -> gate.check(new Model(live), model));
    }
  }

  private Releases releases(Rollout rollout) {
    var log =
        new ProgressListener() {
          @Override
          public void warning(String message) {
            LOG.warn("{}", message);
          }
        };
    return new Releases(
        publisher,
        new Overrides(rollout.isForced(), rollout.allowsCold(), JavaTerms.reworded(log)));
  }

  private synchronized <T> T call(Supplier<T> work) {
    if (closed) {
      throw new WrongCallException("this ModelTopic is closed; open another");
    }
    return JavaTerms.call(work);
  }
}
