package io.leafcast.history;

import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.definition.Term;
import io.leafcast.model.internal.history.Aggregation;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryFeature;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.model.internal.times.TimeFormat;
import io.leafcast.model.internal.values.AmountFormat;
import io.leafcast.model.internal.values.ValueRules;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Seeded events with ties, gaps, a hot key and missing values, and features of every kind over
 * them.
 */
public final class RandomEvents {
  /** A time in 2026, in milliseconds. */
  public static final long START = 1_770_000_000_000L;

  public static final long MINUTE = 60_000;
  public static final long DELAY = 30 * MINUTE;

  /** The hop of the shortest window. */
  public static final long HOP = MINUTE;

  private final Random random;
  private long time = START;
  private int id;

  public RandomEvents(long seed) {
    random = new Random(seed);
  }

  /** Every function over two windows, with and without a filter, for each key. */
  public static HistoryDefinition definition(boolean withLabels, String... keys) {
    var features = new ArrayList<HistoryFeature>();
    for (String key : keys) {
      for (Aggregation function : Aggregation.values()) {
        if (withLabels || !function.needsLabels()) {
          List<String> columns = List.of(key.split("\\+"));
          String column = function.needsColumn() ? "amount" : null;
          features.add(new HistoryFeature(function, column, columns, 24 * HOP, null));
          features.add(
              new HistoryFeature(
                  function,
                  function.needsColumn() && !function.needsNumbers() ? "country" : column,
                  columns,
                  4 * Spans.HOUR,
                  new HistoryFeature.Filter("channel", "web")));
        }
      }
    }
    return new HistoryDefinition(
        "time",
        TimeFormat.INFERRED,
        Map.of("amount", AmountFormat.PLAIN),
        List.of(),
        ValueRules.DEFAULT,
        new HistoryDefinition.Labels("fraud", "1", "0", DELAY),
        features,
        false,
        Map.of(),
        List.of());
  }

  /**
   * A model that reads the amount, the id and every feature, and whose score depends on the first
   * feature.
   */
  public static Model model(HistoryDefinition history) {
    var columns = new ArrayList<Column>();
    history
        .features()
        .forEach(
            feature ->
                columns.add(
                    history.givesText(feature)
                        ? new Column.Categorical(feature.name(), List.of("DE"), Column.Unseen.KEEP)
                        : new Column.Numeric(feature.name())));
    columns.add(new Column.Numeric("amount"));
    columns.add(new Column.Numeric("id"));
    var noTrees = new Forest(0, List.of());
    return new Model(
        new ModelDefinition(
            new Features(columns, false, List.of(), ValueRules.DEFAULT, history),
            noTrees,
            new LinearLayer(
                -1, new double[0], List.of(new Term.OnNumber(0, 0.1, 0, 1000, 0)), new double[0]),
            new Label("fraud", "1", "0", null),
            0.5,
            Provenance.UNKNOWN));
  }

  /**
   * Amounts are quarters, so that their sums are exact in any order. An event is late by up to
   * {@code lateness}.
   */
  public Map<String, Object> next(long lateness) {
    int step = random.nextInt(100);
    time +=
        step < 20
            ? 0
            : step < 99 ? random.nextInt((int) MINUTE) : random.nextInt((int) (6 * Spans.HOUR));
    var event = new HashMap<String, Object>();
    event.put(
        "time",
        time - (lateness == 0 || random.nextInt(4) > 0 ? 0 : random.nextInt((int) lateness)));
    event.put("card", random.nextBoolean() ? "hot" : "c" + random.nextInt(12));
    event.put("shop", (long) random.nextInt(5));
    event.put("amount", (random.nextInt(400) - 20) / 4.0);
    event.put("country", List.of("DE", "FR", "US").get(random.nextInt(3)));
    event.put("channel", random.nextInt(3) == 0 ? "shop" : "web");
    event.put("fraud", random.nextInt(5) == 0 ? 1L : 0L);
    List.of("time", "card", "shop", "amount", "country", "channel", "fraud")
        .forEach(
            name -> {
              if (random.nextInt(25) == 0) {
                event.remove(name);
              }
            });
    event.put("id", (long) id++);
    return event;
  }

  public List<Map<String, Object>> next(int count, long lateness) {
    return Stream.generate(() -> next(lateness))
        .limit(count)
        .collect(Collectors.toCollection(ArrayList::new));
  }
}
