package io.leafcast.kafka.internal.topics;

import io.leafcast.kafka.internal.clients.Cluster;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * The cluster, the schema registry and the topics that belong to one model name.
 *
 * @param registry the registry's URL, which may hold a password
 */
public record Deployment(Cluster cluster, @Nullable String registry, Topics topics)
    implements Serializable {
  public static Deployment of(Cluster cluster, String name) {
    return new Deployment(cluster, null, Topics.named(name));
  }

  public Deployment with(Topic kind, String topic) {
    return new Deployment(cluster, registry, topics.with(kind, topic));
  }

  public Deployment withRegistry(String url) {
    return new Deployment(cluster, url, topics);
  }

  /** Creates the missing topics, and returns the metadata of the examples topic. */
  public TopicMetadata prepare() {
    return TopicSetup.prepareFeedback(cluster, topics);
  }

  @Override
  public String toString() {
    return topics.name() + " at " + cluster;
  }
}
