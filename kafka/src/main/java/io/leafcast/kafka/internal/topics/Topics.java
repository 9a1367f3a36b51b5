package io.leafcast.kafka.internal.topics;

import io.leafcast.WrongCallException;
import io.leafcast.internal.messages.UserText;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The topics that belong to one model name.
 *
 * @param given the topics that the user has named, in place of NAME.models and so on
 * @param scoresEnriched whether the scorer reads the enriched events, and not the events themselves
 */
public record Topics(String name, Map<Topic, String> given, boolean scoresEnriched)
    implements Serializable {
  private static final Pattern LEGAL = Pattern.compile("[A-Za-z0-9._-]{1,249}");

  public Topics {
    Map<Topic, String> own = Map.copyOf(given);
    given = own;
    check(List.of(name));
    check(
        Stream.of(Topic.MODELS, Topic.EVENTS, Topic.SCORES, Topic.DEAD_LETTERS)
            .map(kind -> own.getOrDefault(kind, name + "." + kind.word()))
            .toList());
  }

  public static Topics named(String name) {
    return new Topics(name, Map.of(), false);
  }

  public String of(Topic kind) {
    String topic = given.get(kind);
    return topic == null ? name + "." + kind.word() : topic;
  }

  public String models() {
    return of(Topic.MODELS);
  }

  public String events() {
    return of(Topic.EVENTS);
  }

  public String enriched() {
    return of(Topic.ENRICHED);
  }

  public String scores() {
    return of(Topic.SCORES);
  }

  public String deadLetters() {
    return of(Topic.DEAD_LETTERS);
  }

  public String labels() {
    return of(Topic.LABELS);
  }

  public String examples() {
    return of(Topic.EXAMPLES);
  }

  public String metrics() {
    return of(Topic.METRICS);
  }

  /** The topic that the scorer reads. */
  public String input() {
    return scoresEnriched ? enriched() : events();
  }

  /** The topic in which enrich says what it computes, and how far it has come. */
  public String enrichedStatus() {
    return enriched() + "-status";
  }

  public Topics with(Topic kind, String topic) {
    var all = new HashMap<>(given);
    all.put(kind, topic);
    return new Topics(name, all, scoresEnriched);
  }

  public Topics scoringEnriched(boolean isScored) {
    return new Topics(name, given, isScored);
  }

  /** Refuses further topics whose names are illegal, or are those of the scorer's four. */
  void checkBeside(String... others) {
    check(
        Stream.concat(Stream.of(models(), events(), scores(), deadLetters()), Stream.of(others))
            .toList());
  }

  private static void check(List<String> all) {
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
}
