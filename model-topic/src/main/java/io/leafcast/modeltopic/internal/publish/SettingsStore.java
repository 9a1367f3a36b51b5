package io.leafcast.modeltopic.internal.publish;

import io.leafcast.LeafcastException;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.kafka.internal.topics.Retention;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.modeltopic.internal.checks.HistoryReadiness;
import io.leafcast.modeltopic.internal.entries.Entry;
import io.leafcast.modeltopic.internal.settings.PipelineSetting;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import io.leafcast.modeltopic.internal.settings.SettingsSchedule;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.apache.kafka.clients.admin.Admin;

/** Changes the settings that a model topic stores. */
public record SettingsStore(Publisher publisher) {
  /**
   * Stores what a function makes of the latest settings, and returns that once it is in effect. The
   * function is applied again if another change comes first.
   */
  public SettingValues change(UnaryOperator<SettingValues> change) {
    for (int tries = 0; tries < ModelTopicWriter.MOST_TRIES; tries++) {
      SettingsSchedule stored = publisher.history().settings();
      SettingValues next = change.apply(stored.latest());
      if (next.equals(stored.latest())) {
        if (tries > 0) {
          Publisher.awaitEffect();
        }
        return next;
      }

      Optional<Duration> keep = next.duration(PipelineSetting.KEEP);
      if (keep.isPresent() && !keep.equals(stored.latest().duration(PipelineSetting.KEEP))) {
        keepFor(keep.get());
      }
      publisher.append(
          new Entry.Settings(stored.changes().size(), next.byWord(), publisher.author()));
    }
    throw new LeafcastException("others keep changing the settings; try again");
  }

  private void keepFor(Duration time) {
    Deployment deployment = publisher.deployment();
    Topics topics = deployment.topics();
    HistoryReadiness.requireKeptForWindows(deployment, time);
    TopicSetup.prepare(deployment.cluster(), topics, true);
    try (Admin admin = deployment.cluster().admin()) {
      for (String topic :
          List.of(topics.events(), topics.enriched(), topics.scores(), topics.deadLetters())) {
        Retention.set(admin, topic, time);
      }
    }
  }
}
