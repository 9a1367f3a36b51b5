package io.leafcast.modeltopic;

import io.leafcast.LeafcastException;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.model.Model;
import io.leafcast.model.internal.file.ModelFile;
import io.leafcast.modeltopic.internal.publish.Publisher;
import java.time.Instant;
import java.util.Map;

/**
 * The versions and releases of one name. Each method that changes the live version returns once the
 * change is in effect, and throws {@link LeafcastException} where it lost a race with another.
 */
public final class ModelTopic implements AutoCloseable {
  private final Publisher publisher;

  private ModelTopic(Publisher publisher) {
    this.publisher = publisher;
  }

  /**
   * Opens {@code name.models}, and creates the name's topics where they are missing.
   *
   * @param kafka {@code bootstrap.servers}, and any settings for TLS and SASL
   */
  public static ModelTopic open(String name, Map<String, String> kafka) {
    return new ModelTopic(new Publisher(new Cluster(kafka), Topics.named(name)));
  }

  /** Stores the model as the next version, makes it live, and returns its number. */
  public int publish(Model model) {
    return publisher.publish(model, null).release().live();
  }

  /** The same, live from a later time. It returns at once. */
  public int publishAt(Model model, Instant time) {
    return publisher.publish(model, time).release().live();
  }

  public Model get(int version) {
    return new Model(ModelFile.read(publisher.file(version), "version " + version));
  }

  public void promote(int version) {
    publisher.promote(version, null);
  }

  /** Goes back to the version that was live before this one, and returns its number. */
  public int rollBack() {
    return publisher.rollBack(false).release().live();
  }

  @Override
  public void close() {
    publisher.close();
  }
}
