package io.leafcast.cli.internal.demo;

import io.leafcast.data.internal.open.Tables;
import io.leafcast.data.internal.sample.ClickStream;
import io.leafcast.data.internal.table.RowSubset;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableEvents;
import io.leafcast.schemas.internal.event.EventField;
import io.leafcast.schemas.internal.event.EventValues;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;

/**
 * What the demo trains on and streams. No streamed row is trained on.
 *
 * @param early the events before any drift
 * @param late the events after it
 */
public record DemoData(
    String description,
    boolean drifts,
    Table first,
    Table second,
    List<EventField> fields,
    List<EventValues> early,
    List<EventValues> late) {
  private static final int GENERATED_ROWS = 20_000;
  private static final int GENERATED_EVENTS = 84_000;
  private static final int MOST_ROWS = 50_000;

  /** The share of the events that are streamed before version 2 is trained. */
  private static final double EARLY_SHARE = 0.15;

  /** Clicks before and after the audience's tastes change. */
  public static DemoData generate(Path folder) {
    Table early =
        clicks(folder.resolve("early.csv"), 3, (int) (GENERATED_EVENTS * EARLY_SHARE), false);
    Table late =
        clicks(folder.resolve("late.csv"), 4, (int) (GENERATED_EVENTS * (1 - EARLY_SHARE)), true);
    var events = new TableEvents(late);
    return new DemoData(
        "generated clicks",
        true,
        clicks(folder.resolve("before-drift.csv"), 1, GENERATED_ROWS, false),
        clicks(folder.resolve("after-drift.csv"), 2, GENERATED_ROWS, true),
        events.fields(),
        values(early, events),
        values(late, events));
  }

  /** Of every five rows, version 1 learns from one and version 2 from three; two are streamed. */
  public static DemoData split(Table table) {
    Table streamed = new RowSubset(table, row -> row % 5 >= 3, MOST_ROWS);
    var events = new TableEvents(streamed);
    List<EventValues> rows = values(streamed, events);
    // Without a shuffle, a file sorted by time or label would give each version a different kind of
    // rows.
    Collections.shuffle(rows, new Random(1));
    int early = (int) (rows.size() * EARLY_SHARE);
    boolean cut = rows.size() == MOST_ROWS / 5 * 2;
    return new DemoData(
        cut
            ? String.format(Locale.ROOT, "the first %,d rows of %s", MOST_ROWS, table.name())
            : table.name(),
        false,
        new RowSubset(table, row -> row % 5 == 0, MOST_ROWS),
        new RowSubset(table, row -> row % 5 < 3, MOST_ROWS),
        events.fields(),
        rows.subList(0, early),
        rows.subList(early, rows.size()));
  }

  int eventCount() {
    return early.size() + late.size();
  }

  /** Returns a slice of the late events, whose bounds are fractions from 0 to 1. */
  List<EventValues> late(double from, double to) {
    return late.subList((int) (late.size() * from), (int) (late.size() * to));
  }

  private static Table clicks(Path file, long seed, int rows, boolean drifted) {
    ClickStream.write(file, seed, rows, drifted);
    return Tables.open(file);
  }

  private static List<EventValues> values(Table table, TableEvents events) {
    var values = new ArrayList<EventValues>();
    table.forEach(row -> values.add(events.values(row)));
    return values;
  }
}
