package io.leafcast.trainer.internal.imports;

import io.leafcast.WrongCallException;
import io.leafcast.model.internal.Column;
import io.leafcast.model.internal.Forest;
import io.leafcast.model.internal.Tree;
import io.leafcast.schemas.internal.BadEventException;
import io.leafcast.trainer.TrainingListener;
import io.leafcast.trainer.internal.data.ColumnNames;
import io.leafcast.trainer.internal.data.Positions;
import io.leafcast.trainer.internal.settings.Settings;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Makes columns of a booster's features, with the names and categories that the user adds. */
final class FlatInputs {
  private FlatInputs() {}

  static Imported connect(Booster booster, Settings settings, TrainingListener listener) {
    settings.refuseBoth(ImportSettings.NAMES, ImportSettings.FEATURE_MAP);
    Booster.Inputs inputs = booster.inputs();
    List<Booster.Feature> features = inputs.features();
    Optional<Path> mapFile = settings.find(ImportSettings.FEATURE_MAP);
    FeatureMap map =
        mapFile.isPresent()
            ? FeatureMap.read(mapFile.get(), features.size())
            : FeatureMap.of(names(features, settings));
    Map<String, List<String>> lists =
        CategoryLists.of(settings, map.names(), feature -> features.get(feature).isCategory());
    double unset = map.indicatorsWereZero(booster.forest()) ? 0 : Double.NaN;
    if (map.hasIndicators()) {
      listener.note(
          "An indicator that is not set is "
              + (unset == 0 ? "0" : "missing")
              + ", as the splits show it was in training");
    }

    var wiring = new Wiring();
    var signals = new ArrayList<Signal>();
    var bareCodes = new ArrayList<String>();
    for (int index = 0; index < features.size(); index++) {
      Booster.Feature feature = features.get(index);
      String name = map.names().get(index);
      List<String> values = lists.getOrDefault(name, feature.values());
      if (map.isIndicator(index)) {
        signals.add(map.indicator(index, wiring, unset));
      } else if (!values.isEmpty()) {
        signals.add(wiring.column(new Column.Categorical(name, values, Column.Unseen.MISSING)));
      } else {
        signals.add(
            wiring.column(new Column.Numeric(name, feature.mayBeBoolean() || map.isFlag(index))));
        if (feature.isCategory()) {
          bareCodes.add(name);
        }
      }
    }
    requireEveryCode(booster.forest(), signals, map.names());
    if (!bareCodes.isEmpty()) {
      listener.warning(
          "the source has no names for the categories of "
              + ColumnNames.list(bareCodes)
              + ", so events must hold their codes; to send names, pass --categories FILE or"
              + " --categories-from DATA");
    }
    Forest forest = booster.connect(signals, settings);
    boolean named = inputs.named() || mapFile.isPresent() || settings.has(ImportSettings.NAMES);
    boolean absentIsZero =
        settings
            .find(ImportSettings.ABSENT)
            .map("zero"::equals)
            .orElse(inputs.absentIsZero() && !named);
    if (!named) {
      listener.note(
          "The source does not name its features; events must call them "
              + ColumnNames.list(map.names(), 3)
              + ", or else pass --feature-names");
    }
    return new Imported(
        booster.origin(),
        wiring.features(absentIsZero),
        forest,
        booster.objective(),
        null,
        0.5,
        map.hasIndicators()
            ? Map.of()
            : named ? Positions.NAMED : Positions.unnamed(inputs.firstIndex()));
  }

  private static List<String> names(List<Booster.Feature> features, Settings settings) {
    List<String> given = settings.all(ImportSettings.NAMES);
    if (!given.isEmpty() && new HashSet<>(given).size() != features.size()) {
      throw new WrongCallException(
          "--feature-names gives "
              + new HashSet<>(given).size()
              + " distinct names, but the source has "
              + features.size()
              + " features");
    }
    return given.isEmpty() ? features.stream().map(Booster.Feature::name).toList() : given;
  }

  /**
   * A list that is too short was made of other data, so its other codes cannot be trusted either.
   */
  private static void requireEveryCode(Forest forest, List<Signal> signals, List<String> names) {
    for (Tree tree : forest.trees()) {
      for (int node = 0; node < tree.size(); node++) {
        int[] codes = tree.codes(node);
        int listed = codes.length == 0 ? -1 : signals.get(tree.slot(node)).codes() - 1;
        if (listed >= 0 && codes[codes.length - 1] >= listed) {
          throw new Refusal(
              "splits "
                  + BadEventException.quote(names.get(tree.slot(node)))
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
