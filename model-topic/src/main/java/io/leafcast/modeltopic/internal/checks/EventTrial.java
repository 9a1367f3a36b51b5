package io.leafcast.modeltopic.internal.checks;

import io.leafcast.LeafcastException;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.definition.UnusedTransforms;
import io.leafcast.model.internal.expression.Formula;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryValues;
import io.leafcast.model.internal.kernel.CompiledModel;
import io.leafcast.model.internal.values.ValueRules;
import io.leafcast.schemas.internal.envelope.RootSuggestion;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.Event;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tries a model on events before it is released. An event that the live version cannot score either
 * is no fault of the model, and is left out.
 */
public final class EventTrial {
  private static final double TOLERATED_DEAD_LETTERS = 0.01;

  /** With no live version to compare with, a few bad events say nothing about the model. */
  private static final double TOLERATED_AT_FIRST = 0.5;

  private static final double NEARLY_ALL = 0.9;

  /** A column is lost only if training's share of missing values cannot explain it by chance. */
  private static final double CHANCE = 1e-4;

  /** Even a column that training always had is taken to be missing or unseen this often. */
  private static final double LEAST_USUAL_SHARE = 0.1;

  private final ModelDefinition model;
  private final FeatureRow row;

  /** The events are not enriched, so every history feature is taken to be missing. */
  private final @Nullable HistoryValues noHistory;

  /** The columns that events must bring, and that something in the model reads. */
  private final int[] watched;

  private final long[] missing;
  private final long[] unseen;
  private long scored;
  private long refused;
  private String firstRefusal = "";

  private EventTrial(CompiledModel compiled, BitSet used) {
    model = compiled.definition();
    row = compiled.newRow(null);
    HistoryDefinition history = model.features().history();
    noHistory = history == null ? null : new HistoryValues(history.features().size());
    List<Column> columns = model.features().columns();
    Set<Column> own = Set.copyOf(model.features().ownFields());
    List<String> derived =
        Formula.namesOf(
            model.features().formulas().stream()
                .filter(
                    formula ->
                        history == null || history.names().stream().noneMatch(formula::reads))
                .toList());
    watched =
        used.stream()
            .filter(
                column ->
                    own.contains(columns.get(column))
                        || derived.contains(columns.get(column).name()))
            .toArray();
    missing = new long[watched.length];
    unseen = new long[watched.length];
  }

  /** Refuses a model that would make dead letters of the events, or would lack a column in them. */
  public static void check(Model next, @Nullable Model live, List<Event> events) {
    var trials = new ArrayList<>(List.of(new EventTrial(next.compiled(), used(next.definition()))));
    HistoryDefinition history = next.definition().features().history();
    if (history != null) {
      CompiledModel inputs =
          readerOf(
              Stream.concat(
                      Stream.of(history.time()), history.keys().stream().flatMap(List::stream))
                  .filter(history.fields()::contains)
                  .toList(),
              history.rules());
      var all = new BitSet();
      all.set(0, inputs.definition().features().columns().size());
      trials.add(new EventTrial(inputs, all));
    }
    EventTrial before = live == null ? null : new EventTrial(live.compiled(), new BitSet());
    for (Event event : events) {
      if (before == null || before.add(event)) {
        trials.forEach(trial -> trial.add(event));
      }
    }
    trials.get(0).requireFewDeadLetters(live == null ? TOLERATED_AT_FIRST : TOLERATED_DEAD_LETTERS);
    trials.forEach(EventTrial::requireColumns);
  }

  private static BitSet used(ModelDefinition model) {
    int[][] sources = model.features().sources();
    var used = new BitSet();
    UnusedTransforms.usedSlots(model).stream()
        .flatMap(slot -> IntStream.of(sources[slot]))
        .forEach(used::set);
    return used;
  }

  /** A model of no trees, which only reads these fields. */
  public static CompiledModel readerOf(List<String> fields, ValueRules rules) {
    List<Column> columns =
        fields.stream().distinct().<Column>map(name -> new Column.Hashed(name, 1)).toList();
    return new CompiledModel(
        ModelDefinition.withoutTrees(
            new Features(columns, false, List.of(), rules), null, Provenance.UNKNOWN));
  }

  /** Returns whether the event can be scored. */
  private boolean add(Event event) {
    try {
      row.read(event, noHistory);
    } catch (BadEventException bad) {
      if (refused++ == 0) {
        List<String> names = model.features().ownFields().stream().map(Column::name).toList();
        boolean lacksAll = bad.kind() == BadEventException.Kind.NO_COLUMNS;
        firstRefusal =
            String.valueOf(
                (lacksAll ? RootSuggestion.forColumns(bad, event, names, null) : bad).getMessage());
      }
      return false;
    }
    scored++;
    for (int i = 0; i < watched.length; i++) {
      double slot = row.slots()[watched[i]];
      // A set with some known tags still tells something.
      if (row.isUnseen(watched[i]) && (row.itemField(watched[i]) < 0 || slot == 0)) {
        unseen[i]++;
      } else if (Double.isNaN(slot)) {
        missing[i]++;
      }
    }
    return true;
  }

  private void requireFewDeadLetters(double tolerated) {
    if (refused > tolerated * (refused + scored)) {
      throw new LeafcastException(
          String.format(
              Locale.ROOT,
              "the model would make dead letters of %,d of the latest %,d events: %s. Nothing was"
                  + " published; train it on rows like the events, or pass --force",
              refused,
              refused + scored,
              firstRefusal.replace("pass --event-root", "run leafcast settings set --event-root")));
    }
  }

  private void requireColumns() {
    var lost = new ArrayList<String>();
    for (int i = 0; i < watched.length; i++) {
      String name = model.features().columns().get(watched[i]).name();
      Provenance.Distribution trained = model.provenance().columns().get(name);
      double usual = Math.max(LEAST_USUAL_SHARE, trained == null ? 0 : trained.missingShare());
      long without = missing[i] + unseen[i];
      if (usual <= 0.5
          && without >= NEARLY_ALL * scored
          && Math.pow(usual, (double) without) < CHANCE) {
        lost.add(UserText.quote(name) + (unseen[i] > missing[i] ? " unseen" : " missing"));
      }
    }
    if (!lost.isEmpty()) {
      throw new LeafcastException(
          String.format(
              Locale.ROOT,
              "in nearly all of the latest %,d events, the model would find the column %s, which"
                  + " training had. Nothing was published; train it on rows like the events, or"
                  + " pass --force",
              scored,
              String.join(", ", lost.subList(0, Math.min(5, lost.size())))));
    }
  }
}
