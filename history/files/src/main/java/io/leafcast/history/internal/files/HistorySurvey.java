package io.leafcast.history.internal.files;

import io.leafcast.history.internal.batch.KeyedRow;
import io.leafcast.history.internal.windows.Observation;
import io.leafcast.history.internal.windows.ObservationReader;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryFeature;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.model.internal.math.Hashes;
import io.leafcast.schemas.internal.score.Score;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** What the checks and warnings need to know of rows that feed a history. Parts can be merged. */
public final class HistorySurvey implements Serializable {
  private static final int MOST_KEYS = 1000;

  /** A sample of the values of one key column, by the hash of their loose spelling. */
  record Keys(String column, int input, TreeMap<Long, String> values) implements Serializable {}

  /** What the earlier rows are compared with: the others' period and their sampled keys. */
  public record Scope(long firstDay, long lastDay, Map<Integer, Map<Long, String>> keys)
      implements Serializable {}

  /** The text that an input must have to pass a filter. */
  record Wanted(HistoryFeature.Filter filter, int input, String text) implements Serializable {}

  /** The filters that no row has passed. */
  final List<Wanted> unpassed = new ArrayList<>();

  long read;
  long labelled;

  /** The rows that lack a usable time or a key. */
  long incomplete;

  final TreeSet<Long> days = new TreeSet<>();
  final EventSample byAllCells = new EventSample();
  final EventSample byInputs = new EventSample();
  final EventSample byKeysAndOthers = new EventSample();
  final List<Keys> keys;
  long negatives;
  long positives;
  long rows;

  private final int keyCount;
  private final @Nullable Scope scope;

  /** A survey of earlier rows takes the scope of the others, and theirs takes null. */
  public HistorySurvey(HistoryDefinition history, @Nullable Scope scope) {
    this.scope = scope;
    keyCount = history.keys().size();
    for (HistoryFeature feature : history.features()) {
      HistoryFeature.Filter filter = feature.filter();
      if (filter != null) {
        int input = history.inputs().indexOf(filter.column());
        unpassed.add(new Wanted(filter, input, ObservationReader.valueOf(history, filter)));
      }
    }
    keys =
        history.keys().stream()
            .flatMap(List::stream)
            .distinct()
            .map(column -> new Keys(column, history.inputs().indexOf(column), new TreeMap<>()))
            .toList();
  }

  public Scope scope() {
    var sampled = new HashMap<Integer, Map<Long, String>>();
    keys.forEach(key -> sampled.put(key.input, key.values));
    return days.isEmpty()
        ? new Scope(0, 0, sampled)
        : new Scope(days.first() - 1, days.last() + 1, sampled);
  }

  /** Counts a row that has so many of the keys. */
  void count(Observation event, int keysFound) {
    read++;
    labelled += event.label() == Score.NO_LABEL ? 0 : 1;
    incomplete += keysFound < keyCount ? 1 : 0;
    unpassed.removeIf(wanted -> wanted.text.equals(event.texts()[wanted.input]));
    if (keysFound > 0) {
      days.add(Math.floorDiv(event.time(), Spans.DAY));
      rows++;
    }
  }

  /** Samples one row, given under each of its keys, for {@link PastChecks}. */
  void add(List<KeyedRow> keyed) {
    if (keyed.isEmpty()) {
      return;
    }
    KeyedRow row = keyed.get(0);
    Observation event = row.event();
    long day = Math.floorDiv(event.time(), Spans.DAY);

    negatives += event.label() == 0 ? 1 : 0;
    positives += event.label() == 1 ? 1 : 0;
    long allKeys = 0;
    for (Keys key : keys) {
      String value = event.texts()[key.input];
      if (value != null) {
        allKeys = Hashes.mix(allKeys + Hashes.of(value));
        add(key, Hashes.mix(Hashes.of(loose(value))), value);
      }
    }
    if (scope == null || (day >= scope.firstDay && day <= scope.lastDay)) {
      KeyedRow.Identity identity = row.identity();
      byAllCells.add(identity.cells(), row);
      byInputs.add(identity.cells() - identity.others(), row);
      if (identity.others() != 0) {
        byKeysAndOthers.add(allKeys + identity.others(), row);
      }
    }
  }

  public HistorySurvey merge(HistorySurvey other) {
    read += other.read;
    labelled += other.labelled;
    incomplete += other.incomplete;
    unpassed.retainAll(other.unpassed);
    days.addAll(other.days);
    byAllCells.merge(other.byAllCells);
    byInputs.merge(other.byInputs);
    byKeysAndOthers.merge(other.byKeysAndOthers);
    for (int i = 0; i < keys.size(); i++) {
      Keys key = keys.get(i);
      other.keys.get(i).values.forEach((hash, value) -> add(key, hash, value));
    }
    negatives += other.negatives;
    positives += other.positives;
    rows += other.rows;
    return this;
  }

  private void add(Keys key, long hash, String value) {
    if (scope != null) {
      String wanted = scope.keys.getOrDefault(key.input, Map.of()).get(hash);
      if (wanted != null && (wanted.equals(value) || !key.values.containsKey(hash))) {
        key.values.put(hash, value);
      }
    } else if (key.values.size() < MOST_KEYS || hash < key.values.lastKey()) {
      key.values.putIfAbsent(hash, value);
      if (key.values.size() > MOST_KEYS) {
        key.values.pollLastEntry();
      }
    }
  }

  /** A key's digits without leading zeros, or the whole key if it has no such digits. */
  private static String loose(String value) {
    var digits = new StringBuilder();
    for (int i = 0; i < value.length(); i++) {
      char each = value.charAt(i);
      if (each <= '9' && each >= (digits.isEmpty() ? '1' : '0')) {
        digits.append(each);
      }
    }
    return digits.isEmpty() ? value : digits.toString();
  }
}
