package io.leafcast.trainer.internal.training;

import io.leafcast.ProgressListener;
import io.leafcast.data.internal.binding.PositionalColumns;
import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.settings.ValueSettings;
import io.leafcast.data.internal.table.Table;
import io.leafcast.importer.internal.SourceReader;
import io.leafcast.importer.internal.booster.ImportedTrees;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.trainer.internal.dataset.FeatureSettings;
import io.leafcast.trainer.internal.dataset.SplitSettings;
import io.leafcast.trainer.internal.trees.TreeFitter;
import io.leafcast.trainer.internal.trees.TreeSettings;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The trees of {@code --trees}, which are fitted already. */
record GivenTrees(ImportedTrees source, Features features, Forest forest) implements TreeFitter {
  /**
   * With more columns than this, dense rows are too large to keep whole, so the unused columns are
   * dropped.
   */
  private static final int MAX_DENSE_COLUMNS = 300;

  static GivenTrees read(String place, Table data, Settings settings, ProgressListener listener) {
    ImportedTrees source = SourceReader.read(place, settings, listener);
    Stream<String> others =
        Stream.of(
                ColumnSettings.LABEL,
                ColumnSettings.WEIGHT,
                ColumnSettings.GROUP,
                ColumnSettings.IGNORE,
                SplitSettings.VALIDATION_COLUMN,
                SplitSettings.TIME_COLUMN)
            .flatMap(setting -> settings.all(setting).stream());
    Features features =
        PositionalColumns.bind(
                source.features(), source.positions(), data, others, listener::warning)
            .orElse(source.features());
    listener.note(
        "Trees from "
            + source.origin()
            + ": the linear layer is tuned as if they had not seen these rows, so give it rows that"
            + " they have not");
    var whole = new GivenTrees(source, features, source.forest());
    return features.columns().size() > MAX_DENSE_COLUMNS
            && !features.absentIsZero()
            && features.fields().size() == features.columns().size()
        ? whole.withoutUnusedColumns()
        : whole;
  }

  /** Fails on settings that apply only when Leafcast fits the trees and the columns itself. */
  static void check(Settings settings) {
    settings.refuse(
        Stream.concat(
                TreeSettings.ALL.settings().stream(),
                Stream.of(
                    ColumnSettings.CATEGORICAL,
                    ColumnSettings.MAX_CATEGORIES,
                    ColumnSettings.KEEP,
                    ValueSettings.TAGS,
                    ValueSettings.MISSING_WORDS,
                    FeatureSettings.HASH,
                    FeatureSettings.ONE_HOT,
                    FeatureSettings.MIN_COUNT))
            .toList(),
        "does not go with --trees, whose trees and columns are fitted already; leave it out");
  }

  @Override
  public boolean givesLogOdds() {
    return source.objective() == null;
  }

  @Override
  public boolean isGiven() {
    return true;
  }

  @Override
  public Forest fit(Task task) {
    return forest;
  }

  private GivenTrees withoutUnusedColumns() {
    int[][] sources = features.sources();
    var used = new BitSet();
    used.set(0);
    IntStream splits = forest.trees().stream().flatMapToInt(tree -> tree.splits().map(tree::slot));
    IntStream.concat(splits, IntStream.range(features.columns().size(), sources.length))
        .flatMap(slot -> IntStream.of(sources[slot]))
        .forEach(used::set);
    List<Column> kept = used.stream().mapToObj(features.columns()::get).toList();
    used.set(features.columns().size(), features.slotCount());
    int[] slots = used.stream().toArray();
    IntUnaryOperator place = slot -> Arrays.binarySearch(slots, slot);
    return new GivenTrees(
        source,
        new Features(
            kept,
            false,
            features.transforms().stream().map(transform -> transform.moved(place)).toList(),
            features.rules()),
        new Forest(
            forest.baseMargin(),
            forest.trees().stream().map(tree -> tree.moved(place, 1)).toList()));
  }
}
