package io.leafcast.importer.internal.booster;

import io.leafcast.WrongCallException;
import io.leafcast.data.internal.settings.ScoringSettings;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.importer.internal.files.UnsupportedSourceException;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.Forest;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A source model's trees as they were read. A split's slot is still the index of one of the
 * source's features.
 *
 * @param objective what the trees fit, or null if their margin is the log-odds
 * @param view converts the features to what the trees see, such as by treating a value as missing
 */
public record SourceBooster(
    String origin,
    Forest forest,
    @Nullable String objective,
    CategoryCodes codes,
    Inputs inputs,
    UnaryOperator<List<ImportedFeature>> view) {
  /**
   * One feature.
   *
   * @param values the name of each code, where the file has them; else empty
   */
  public record Feature(
      String name, boolean isCategory, boolean mayBeBoolean, List<String> values) {}

  /**
   * The features.
   *
   * @param named whether their names came from the data that the model learnt from
   * @param firstIndex the index that the first has in a LibSVM file
   */
  public record Inputs(
      List<Feature> features,
      boolean named,
      boolean absentIsZero,
      int firstIndex,
      UnnamedLists lists) {
    /** Features that have no names of their own, and are called by a prefix and their index. */
    public static Inputs unnamed(String prefix, int count, boolean absentIsZero, int firstIndex) {
      return new Inputs(
          IntStream.range(0, checked(count))
              .mapToObj(index -> new Feature(prefix + index, false, false, List.of()))
              .toList(),
          false,
          absentIsZero,
          firstIndex,
          UnnamedLists.NONE);
    }

    public static int checked(int count) {
      if (count > Features.MAX_SLOTS) {
        throw new UnsupportedSourceException(
            String.format(
                Locale.ROOT,
                "has %,d features, more than the limit of %,d; train it on fewer",
                count,
                Features.MAX_SLOTS));
      }
      return count;
    }
  }

  /**
   * Returns how many rounds to import: the number in the settings, or else {@code usual}. Fails if
   * that is more than there are.
   */
  public static int rounds(int all, int usual, Settings settings) {
    int wanted = settings.find(ImportSettings.ROUNDS).orElse(usual);
    if (wanted > all) {
      throw new WrongCallException("--source-rounds is " + wanted + ", but the source has " + all);
    }
    return wanted;
  }

  /**
   * Rewrites the trees to split on the given features of the graph, and treats the value of {@code
   * --missing} as missing.
   */
  public ImportedTrees connect(
      FeatureGraph graph,
      List<ImportedFeature> features,
      boolean absentIsZero,
      Map<String, String> positions,
      Settings settings) {
    double missing = settings.find(ScoringSettings.MISSING).orElse(Double.NaN);
    Forest trees =
        FeatureGraph.connect(
            forest,
            view.apply(features.stream().map(feature -> feature.missingAt(missing)).toList()),
            codes);
    Features columns = graph.features(ImportSettings.absentIsZero(settings, absentIsZero));
    return new ImportedTrees(origin, columns, trees, objective, null, 0.5, positions);
  }

  public SourceBooster with(Inputs others, UnaryOperator<List<ImportedFeature>> otherView) {
    return new SourceBooster(origin, forest, objective, codes, others, otherView);
  }
}
