package io.leafcast.history;

import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.Spans;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/**
 * Seeded logs of events and labels, as producers really write them: with retries, corrections,
 * labels that are early, late or unknown, pauses of the brokers' time, and wrong clocks.
 */
public final class RandomTraffic {
  /** How long after its timestamp a label counts. */
  public static final long LAG = 2000;

  /** No label is still on its way during so many events at the end. */
  public static final int SETTLED = 60;

  public record Event(long timestamp, Map<String, Object> fields) {}

  public record Label(long timestamp, String id, String text) {}

  /** What an event is to get. */
  public record Expected(List<Object> values, boolean isRepeat) {}

  public final List<Event> events = new ArrayList<>();

  /** In the order of their timestamps. */
  public final List<Label> labels = new ArrayList<>();

  /** The brokers' timestamps rise strictly, from the start of {@link RandomEvents} on. */
  public RandomTraffic(long seed, int count) {
    var random = new Random(seed);
    var source = new RandomEvents(seed);
    long timestamp = RandomEvents.START + 30 * Spans.DAY;
    while (events.size() < count) {
      timestamp += random.nextInt(150) == 0 ? 2 * Spans.HOUR : 1 + random.nextInt(3000);
      Map<String, Object> fields;
      if (!events.isEmpty() && random.nextInt(12) == 0) {
        fields =
            new HashMap<>(events.get(Math.max(0, events.size() - 1 - random.nextInt(8))).fields());
      } else {
        fields = source.next(0);
        fields.compute(
            "fraud",
            (name, own) -> random.nextInt(3) > 0 ? null : random.nextInt(8) == 0 ? "unknown" : own);
        if (events.size() / 15 == count / 30 || random.nextInt(40) == 0) {
          fields.putAll(
              Map.of(
                  "card",
                  "hot",
                  "time",
                  RandomEvents.START + (70 * 365 + random.nextLong(9000)) * Spans.DAY));
        }
      }
      events.add(new Event(timestamp, fields));
    }
    for (int place = 0; place < count - SETTLED; place++) {
      for (int left = random.nextInt(5) - 1; left > 0; left--) {
        int due = Math.max(0, Math.min(count - SETTLED, place - 3 + random.nextInt(150)));
        String text = List.of("0", "1", "1", "yes", "unknown", "maybe").get(random.nextInt(6));
        labels.add(
            new Label(
                events.get(due).timestamp() - LAG - labels.size() % 997,
                events.get(place).fields().get("id") + (left == 2 ? ".0" : ""),
                text));
      }
    }
    labels.sort(Comparator.comparingLong(Label::timestamp));
  }

  /** Counts by brute force over the logs. */
  public List<Expected> expected(HistoryDefinition history) {
    var oracle = new BruteForce(history);
    var firsts = new HashMap<Object, Integer>();
    var counted = new HashMap<Object, Map<String, Object>>();
    var expected = new ArrayList<Expected>();
    for (Event event : events) {
      Map<String, Object> known = labelsAt(event.timestamp());
      Map<String, Object> fields = new HashMap<>(event.fields());
      Integer first = firsts.putIfAbsent(fields.get("id"), expected.size());
      counted.putIfAbsent(fields.get("id"), fields);
      counted.forEach(
          (id, own) ->
              own.compute("fraud", (name, label) -> known.getOrDefault(id.toString(), label)));
      Map<String, Object> values = first == null ? oracle.add(fields) : oracle.values(fields);
      boolean isRecent =
          first != null && event.timestamp() - events.get(first).timestamp() <= Spans.HOUR;
      expected.add(
          new Expected(
              isRecent
                  ? expected.get(first).values()
                  : history.names().stream().map(values::get).toList(),
              first != null));
    }
    return expected;
  }

  /** By id, the latest readable label that counts at a timestamp. */
  public Map<String, Object> labelsAt(long timestamp) {
    var known = new HashMap<String, Object>();
    for (Label label : labels) {
      if (label.timestamp() + LAG <= timestamp && !label.text().equals("maybe")) {
        known.put(
            label.id().replace(".0", ""),
            label.text().equals("unknown")
                ? "unknown"
                : (Object) (label.text().equals("0") ? 0L : 1L));
      }
    }
    return known;
  }
}
