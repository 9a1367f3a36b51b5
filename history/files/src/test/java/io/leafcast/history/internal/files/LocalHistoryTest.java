package io.leafcast.history.internal.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.data.internal.open.Tables;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableRow;
import io.leafcast.history.BruteForce;
import io.leafcast.history.RandomEvents;
import io.leafcast.model.internal.history.HistoryDefinition;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LocalHistoryTest {
  private static final HistoryDefinition HISTORY =
      RandomEvents.definition(true, "card", "shop+country");
  private static final List<String> COLUMNS =
      List.of("id", "time", "card", "shop", "amount", "country", "channel", "fraud");

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void rowsInAnyOrderSeeWhatCameBeforeThem(long seed) throws IOException {
    List<Map<String, Object>> events = events(seed);
    Collections.shuffle(events, new Random(seed));

    assertAsDefined(withHistory(events, Settings.NONE), events, events);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void aRowThatThePastHasTooCountsOnce(long seed) throws IOException {
    List<Map<String, Object>> events = events(seed);
    List<Map<String, Object>> scored = events.subList(150, events.size());
    Path past = write("past.csv", events.subList(0, 250));

    Table table = withHistory(scored, Settings.NONE.with(HistorySettings.PAST, past));

    assertAsDefined(table, scored, events);
  }

  @Test
  void aRetryHasTheValuesOfItsFirstRowAndAddsNothing() throws IOException {
    List<Map<String, Object>> events = events(4);
    events.removeIf(event -> !event.keySet().containsAll(COLUMNS));
    var withRetries = new ArrayList<Map<String, Object>>();
    events.forEach(event -> withRetries.addAll(List.of(event, event)));

    Table table = withHistory(withRetries, Settings.NONE.with(HistorySettings.ID_FIELD, "id"));

    assertAsDefined(table, withRetries, events);
    var rows = new ArrayList<TableRow>();
    table.forEach(rows::add);
    assertThat(rows).filteredOn(TableRow::isRepeat).hasSameSizeAs(events);
  }

  @Test
  void aLabelThatCannotBeCountedIsRefusedWithItsLine() {
    List<Map<String, Object>> events = events(5);
    events.get(7).put("fraud", "maybe");

    assertThatThrownBy(() -> withHistory(events, Settings.NONE))
        .hasMessageContainingAll("rows.csv line 9", "maybe", "leave it blank");
  }

  /** In a file, a blank label is an unknown one. */
  private static List<Map<String, Object>> events(long seed) {
    List<Map<String, Object>> events = new RandomEvents(seed).next(300, 0);
    events.forEach(event -> event.putIfAbsent("fraud", "unknown"));
    return events;
  }

  /** Among the events of one time, the list's order stands. */
  private static void assertAsDefined(
      Table table, List<Map<String, Object>> rows, List<Map<String, Object>> happened) {
    var oracle = new BruteForce(HISTORY);
    var expected = new HashMap<Object, Map<String, Object>>();
    happened.stream()
        .sorted(Comparator.comparingLong(event -> (long) event.getOrDefault("time", 0L)))
        .forEachOrdered(event -> expected.put(event.get("id"), oracle.add(event)));

    var found = new ArrayList<Map<String, Object>>();
    table.forEach(row -> found.add(features(row)));

    assertThat(found)
        .containsExactlyElementsOf(rows.stream().map(row -> expected.get(row.get("id"))).toList());
  }

  private static Map<String, Object> features(TableRow row) {
    var values = new HashMap<String, Object>();
    int column = COLUMNS.size();
    for (String name : HISTORY.names()) {
      Object value = Double.isNaN(row.binary(column)) ? row.cell(column) : row.binary(column);
      values.put(name, value.equals("") ? null : value);
      column++;
    }
    return values;
  }

  private Table withHistory(List<Map<String, Object>> events, Settings settings)
      throws IOException {
    Table table = Tables.open(write("rows.csv", events));
    return LocalHistory.toScore(RandomEvents.model(HISTORY), table, settings, warning -> {});
  }

  private Path write(String name, List<Map<String, Object>> events) throws IOException {
    var lines = new ArrayList<>(List.of(String.join(",", COLUMNS)));
    for (Map<String, Object> event : events) {
      lines.add(
          COLUMNS.stream()
              .map(column -> event.getOrDefault(column, "").toString().replace("unknown", ""))
              .collect(Collectors.joining(",")));
    }
    return Files.write(folder.resolve(name), lines);
  }
}
