package io.leafcast.data.internal.binding;

import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.data.internal.table.Table;
import io.leafcast.history.internal.windows.ObservationReader;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.values.ValueRules;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What the stream reads from the events that are about to be sent.
 *
 * @param computed the histories that {@code enrich} computes
 * @param areScored false for events that only warm the history up
 */
public record StreamInputs(
    Optional<Model> live, List<HistoryDefinition> computed, boolean areScored) {
  /** The live model's history, and then the computed ones. */
  List<HistoryDefinition> histories() {
    return Stream.concat(liveHistory().stream(), computed.stream()).toList();
  }

  /**
   * Returns a model whose columns are all that the stream reads from an event: the live model's
   * own, and those that the histories read. It is empty where neither is known.
   */
  Optional<Model> reader() {
    Optional<ModelDefinition> model = live.map(Model::definition);
    List<HistoryDefinition> histories = histories();
    if (histories.isEmpty()) {
      return live;
    }
    var columns = new LinkedHashMap<String, Column>();
    Stream.concat(
            model.stream().flatMap(each -> each.features().ownFields().stream()),
            histories.stream().flatMap(each -> ObservationReader.columns(each).stream()))
        .forEach(column -> columns.putIfAbsent(column.name(), column));
    ValueRules rules =
        model
            .map(each -> each.features().rules())
            .filter(each -> !each.legacy())
            .orElse(histories.get(0).rules());
    var features =
        new Features(
            List.copyOf(columns.values()),
            model.map(each -> each.features().absentIsZero()).orElse(false),
            List.of(),
            rules);
    Label label = model.map(ModelDefinition::label).or(this::labelOfHistory).orElse(null);
    Provenance provenance = model.map(ModelDefinition::provenance).orElse(Provenance.UNKNOWN);
    return Optional.of(new Model(ModelDefinition.withoutTrees(features, label, provenance)));
  }

  /** Fails if the table lacks a column. {@code named} is the reader with the table's names. */
  void check(Table table, Model named, AbsentColumns absent) {
    if (areScored && live.isPresent()) {
      absent.check(table, (histories().isEmpty() ? named : live.orElseThrow()).definition());
      liveHistory().ifPresent(history -> absent.checkForHistory(table, history.fields()));
    } else {
      histories().forEach(history -> absent.checkForHistory(table, history.fields()));
    }
    Percentages.of(named.definition()).check(ShardedTable.of(table));
  }

  private Optional<HistoryDefinition> liveHistory() {
    return live.map(model -> model.definition().features().history());
  }

  private Optional<Label> labelOfHistory() {
    return histories().stream()
        .flatMap(history -> Stream.ofNullable(history.labels()))
        .findFirst()
        .map(labels -> new Label(labels.column(), labels.positive(), labels.negative(), null));
  }
}
