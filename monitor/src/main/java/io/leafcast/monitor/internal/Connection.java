package io.leafcast.monitor.internal;

import io.leafcast.modeltopic.internal.Cluster;
import io.leafcast.modeltopic.internal.FeedbackTopics;
import io.leafcast.modeltopic.internal.TopicFacts;
import io.leafcast.modeltopic.internal.TopicSetup;
import io.leafcast.modeltopic.internal.Topics;
import org.jspecify.annotations.Nullable;

/**
 * Where one name's topics are.
 *
 * @param registry its URL, which may hold a password
 */
public record Connection(
    Cluster cluster, @Nullable String registry, Topics topics, FeedbackTopics feedback) {
  public static Connection of(Cluster cluster, String name) {
    return new Connection(cluster, null, Topics.named(name), FeedbackTopics.named(name));
  }

  /** Creates the missing topics, and returns what is known of that of the examples. */
  public TopicFacts prepare() {
    return TopicSetup.prepare(cluster, topics, feedback);
  }

  @Override
  public String toString() {
    return topics.name() + " at " + cluster;
  }
}
