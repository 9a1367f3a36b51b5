package io.leafcast.importer.internal.booster;

import io.leafcast.ProgressListener;
import io.leafcast.WrongCallException;
import io.leafcast.data.internal.binding.PositionalColumns;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.importer.internal.files.UnsupportedSourceException;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.Tree;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Turns a booster's features into input columns, with any names and categories that the user
 * supplies.
 */
public final class BoosterColumns {
  private BoosterColumns() {}

  public static ImportedTrees connect(
      SourceBooster booster, Settings settings, ProgressListener listener) {
    settings.refuseBoth(ImportSettings.NAMES, ImportSettings.FEATURE_MAP);
    SourceBooster.Inputs inputs = booster.inputs();
    List<SourceBooster.Feature> features = inputs.features();
    Optional<Path> mapFile = settings.find(ImportSettings.FEATURE_MAP);
    FeatureMap map =
        mapFile.isPresent()
            ? FeatureMap.read(mapFile.get(), features.size())
            : FeatureMap.of(names(features, settings));
    Map<String, List<String>> given =
        CategoryLists.of(settings, map.names(), feature -> features.get(feature).isCategory());
    var lists = new HashMap<>(inputs.lists().named(map.names(), given));
    lists.putAll(given);
    double unset = map.indicatorsWereZero(booster.forest()) ? 0 : Double.NaN;
    if (map.hasIndicators()) {
      listener.note(
          "An indicator that is not set is "
              + (unset == 0 ? "0" : "missing")
              + ", as the splits show it was in training");
    }

    var graph = new FeatureGraph();
    var imported = new ArrayList<ImportedFeature>();
    var bareCodes = new ArrayList<String>();
    for (int index = 0; index < features.size(); index++) {
      SourceBooster.Feature feature = features.get(index);
      String name = map.names().get(index);
      List<String> values = lists.getOrDefault(name, feature.values());
      if (map.isIndicator(index)) {
        imported.add(map.indicator(index, graph, unset));
      } else if (!values.isEmpty()) {
        imported.add(graph.column(new Column.Categorical(name, values, Column.Unseen.MISSING)));
      } else {
        imported.add(
            graph.column(new Column.Numeric(name, feature.mayBeBoolean() || map.isFlag(index))));
        if (feature.isCategory()) {
          bareCodes.add(name);
        }
      }
    }
    requireEveryCode(booster.forest(), imported, map.names());
    noteBareCodes(bareCodes, listener);

    boolean named = inputs.named() || mapFile.isPresent() || settings.has(ImportSettings.NAMES);
    if (!named) {
      listener.note(
          "The source does not name its features; events must call them "
              + UserText.list(map.names(), 3)
              + ", or else pass --feature-names");
    }
    return booster.connect(
        graph,
        imported,
        inputs.absentIsZero() && !named,
        map.hasIndicators()
            ? Map.of()
            : named ? PositionalColumns.NAMED : PositionalColumns.unnamed(inputs.firstIndex()),
        settings);
  }

  private static void noteBareCodes(List<String> columns, ProgressListener listener) {
    if (!columns.isEmpty()) {
      listener.note(
          "The source has no names for the categories of "
              + UserText.list(columns)
              + ", so events must hold their codes; to send names, pass --categories FILE or"
              + " --categories-from DATA");
    }
  }

  private static List<String> names(List<SourceBooster.Feature> features, Settings settings) {
    List<String> given = settings.all(ImportSettings.NAMES);
    if (!given.isEmpty() && new HashSet<>(given).size() != features.size()) {
      throw new WrongCallException(
          "--feature-names gives "
              + new HashSet<>(given).size()
              + " distinct names, but the source has "
              + features.size()
              + " features");
    }
    return given.isEmpty() ? features.stream().map(SourceBooster.Feature::name).toList() : given;
  }

  /**
   * Fails if a tree splits on a code beyond the listed categories. Such a list came from other
   * data, so its other codes cannot be trusted either.
   */
  private static void requireEveryCode(
      Forest forest, List<ImportedFeature> imported, List<String> names) {
    for (Tree tree : forest.trees()) {
      for (int node = 0; node < tree.size(); node++) {
        int[] codes = tree.codes(node);
        int listed = codes.length == 0 ? -1 : imported.get(tree.slot(node)).codes() - 1;
        if (listed >= 0 && codes[codes.length - 1] >= listed) {
          throw new UnsupportedSourceException(
              "splits "
                  + UserText.quote(names.get(tree.slot(node)))
                  + " on the code "
                  + codes[codes.length - 1]
                  + ", but only "
                  + listed
                  + " categories are listed for it; list those of the data that it learnt from with"
                  + " --categories");
        }
      }
    }
  }
}
