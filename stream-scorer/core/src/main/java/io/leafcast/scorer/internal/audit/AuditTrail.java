package io.leafcast.scorer.internal.audit;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import io.leafcast.internal.messages.UserText;
import io.leafcast.kafka.internal.records.LabelRecord;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import io.leafcast.schemas.internal.event.FlatFields;
import io.leafcast.schemas.internal.json.JsonScoreWriter;
import io.leafcast.schemas.internal.score.Flag;
import io.leafcast.schemas.internal.score.Score;
import java.time.Instant;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All that the topics hold of one event.
 *
 * @param where the score's topic, partition and offset
 * @param later how many further scores have the id, as retries do
 * @param release null for a score that no release chose
 * @param event the record's value as JSON; null where retention has removed it
 * @param again the score of now, with all fields and its reasons; null where it cannot be made
 * @param obstacle why it cannot
 * @param history the names of the version's history features
 */
public record AuditTrail(
    Score score,
    String where,
    long later,
    ReleaseHistory.@Nullable Released release,
    @Nullable String event,
    @Nullable Score again,
    String obstacle,
    List<String> history,
    List<LabelRecord> labels) {
  /**
   * Whether scoring it again gave the same leaves, margin and probability, to the bit. It is empty
   * where that could not be tried.
   */
  public Optional<Boolean> agrees() {
    return Optional.ofNullable(again)
        .map(
            now ->
                Double.compare(now.probability, score.probability) == 0
                    && Double.compare(now.margin, score.margin) == 0
                    && (score.leaves.length == 0 || Arrays.equals(now.leaves, score.leaves)));
  }

  /** As it was served, by the features' names. */
  public Map<String, @Nullable Object> historyValues() {
    var values = new LinkedHashMap<String, @Nullable Object>();
    FlatFields fields = again == null ? score.features : again.features;
    if (fields != null) {
      history.forEach(name -> values.put(name, fields.values().get(name)));
    }
    return values;
  }

  public List<Score.Reason> reasons() {
    return Objects.requireNonNullElse(again == null ? score.reasons : again.reasons, List.of());
  }

  public String text() {
    var text = new StringBuilder();
    add(
        text,
        "Event",
        Stream.of(
            UserText.printable(score.eventId, 200)
                + ", logged at "
                + Instant.ofEpochMilli(score.eventTime),
            event == null ? "Retention has removed it." : UserText.printable(event, 2000)));
    add(
        text,
        "Score",
        Stream.of(
            "Probability %s, and so %s%s"
                .formatted(
                    score.probability,
                    score.prediction == 1 ? "an alert" : "no alert",
                    score.flags == 0
                        ? ""
                        : "; flagged " + String.join(", ", Flag.codes(score.flags))),
            "At "
                + where
                + (later == 0 ? "" : "; the same id has " + UserText.count(later, "later score"))));
    add(
        text,
        "Version",
        Stream.of(
            score.version
                + (release == null
                    ? ", which no release chose"
                    : ", by release %d: %s by %s at %s"
                        .formatted(
                            score.release,
                            release.release().action(),
                            UserText.printable(release.release().author(), 100),
                            Instant.ofEpochMilli(release.time())))));
    add(
        text,
        "History",
        historyValues().entrySet().stream()
            .map(
                each ->
                    new Score.Reason(
                            each.getKey(),
                            each.getValue() instanceof Number number
                                ? (Object) number.doubleValue()
                                : each.getValue(),
                            0)
                        .text()));
    add(text, "Label", labelLines());
    add(
        text,
        "Reasons",
        reasons().stream()
            .map(
                reason ->
                    String.format(Locale.ROOT, "%+.2f  %s", reason.contribution(), reason.text())));
    add(
        text,
        "Again",
        Stream.of(
            again == null
                ? "It cannot be scored again: " + obstacle + "."
                : agrees().orElseThrow()
                    ? "Scored again, it gives the same bits."
                    : "Scored again, it DIFFERS: the probability is " + again.probability + "."));
    return text.toString();
  }

  public ObjectNode json() {
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("eventId", score.eventId)
            .put("agrees", agrees().orElse(null))
            .put("obstacle", again == null ? obstacle : null);
    json.putRawValue("event", new RawValue(Objects.requireNonNullElse(event, "null")))
        .putRawValue("score", new RawValue(new String(new JsonScoreWriter().write(score), UTF_8)))
        .put("position", where)
        .put("laterScores", later);
    if (release != null) {
      json.putObject("release")
          .put("number", score.release)
          .put("action", release.release().action())
          .put("author", release.release().author())
          .put("time", release.time());
    }
    historyValues().forEach(json.putObject("history")::putPOJO);
    ArrayNode sent = json.putArray("labels");
    labels.forEach(
        label ->
            sent.addObject()
                .put("label", label.label())
                .put("weight", label.weight())
                .put("time", label.time()));
    ArrayNode why = json.putArray("reasons");
    reasons()
        .forEach(
            reason ->
                why.addObject()
                    .put("column", reason.column())
                    .putPOJO("value", reason.value())
                    .put("contribution", reason.contribution()));
    return json.put("probabilityAgain", again == null ? null : (Double) again.probability);
  }

  private Stream<String> labelLines() {
    Stream<String> own =
        score.label == Score.NO_LABEL
            ? Stream.empty()
            : Stream.of(score.label + ", in the event itself");
    List<String> known =
        Stream.concat(
                own,
                labels.stream()
                    .map(
                        label ->
                            UserText.printable(label.label(), 100)
                                + ", sent at "
                                + Instant.ofEpochMilli(label.time())))
            .toList();
    return known.isEmpty() ? Stream.of("None is retained.") : known.stream();
  }

  private static void add(StringBuilder text, String title, Stream<String> lines) {
    int before = text.length();
    lines.forEach(
        line -> text.append("%-9s%s%n".formatted(text.length() == before ? title : "", line)));
  }
}
