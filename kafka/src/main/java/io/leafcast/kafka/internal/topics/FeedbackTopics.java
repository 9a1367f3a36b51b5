package io.leafcast.kafka.internal.topics;

import java.util.List;

/** The topics by which outcomes come back. Only the commands that use them create them. */
public record FeedbackTopics(String labels, String examples, String metrics) {
  public static FeedbackTopics named(String name) {
    return new FeedbackTopics(name + ".labels", name + ".examples", name + ".metrics");
  }

  /** Fails where one is no name, or is also one of the others. */
  public FeedbackTopics beside(Topics others) {
    Topics.check(
        List.of(
            others.models(),
            others.events(),
            others.scores(),
            others.deadLetters(),
            labels,
            examples,
            metrics));
    return this;
  }
}
