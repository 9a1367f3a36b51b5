package io.leafcast.kafka.internal.topics;

import io.leafcast.WrongCallException;
import io.leafcast.internal.messages.UserText;
import java.io.Serializable;
import java.util.List;
import java.util.regex.Pattern;

/**
 * The topics that belong to one model name.
 *
 * @param scoresEnriched whether the scorer reads the enriched events, and not the events themselves
 */
public record Topics(
    String name,
    String models,
    String events,
    String scores,
    String deadLetters,
    String enriched,
    boolean scoresEnriched)
    implements Serializable {
  private static final Pattern LEGAL = Pattern.compile("[A-Za-z0-9._-]{1,249}");

  public Topics {
    check(List.of(name));
    check(List.of(models, events, scores, deadLetters));
  }

  public Topics(String name, String models, String events, String scores, String deadLetters) {
    this(name, models, events, scores, deadLetters, name + ".enriched", false);
  }

  /** The topic that the scorer reads. */
  public String input() {
    return scoresEnriched ? enriched : events;
  }

  /** The topic in which enrich says what it computes, and how far it has come. */
  public String enrichedStatus() {
    return enriched + "-status";
  }

  public Topics withEnriched(String topic, boolean isScored) {
    return new Topics(name, models, events, scores, deadLetters, topic, isScored);
  }

  static void check(List<String> all) {
    for (String topic : all) {
      if (!LEGAL.matcher(topic).matches() || topic.equals(".") || topic.equals("..")) {
        throw new WrongCallException(
            UserText.quote(topic)
                + " cannot name a topic; use up to 249 letters, digits, dots, dashes and"
                + " underscores");
      }
      if (all.indexOf(topic) != all.lastIndexOf(topic)) {
        throw new WrongCallException(
            topic + " is named twice; each kind of record needs its own topic");
      }
    }
  }

  public static Topics named(String name) {
    return new Topics(
        name, name + ".models", name + ".events", name + ".scores", name + ".dead-letters");
  }
}
