package io.leafcast.trainer.internal.imports;

import io.leafcast.WrongCallException;
import io.leafcast.model.internal.Features;
import io.leafcast.model.internal.Forest;
import io.leafcast.trainer.internal.features.FeatureSettings;
import io.leafcast.trainer.internal.settings.Settings;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A source model's trees as they were read: a split's slot is the index of one of its features.
 *
 * @param objective null where the margin is the log-odds
 * @param view what the trees see of the features' values
 */
record Booster(
    String origin,
    Forest forest,
    @Nullable String objective,
    Codes codes,
    Inputs inputs,
    UnaryOperator<List<Signal>> view) {
  /**
   * One feature.
   *
   * @param values the name of each code, where the file has them; else empty
   */
  record Feature(String name, boolean isCategory, boolean mayBeBoolean, List<String> values) {}

  /**
   * The features.
   *
   * @param named whether their names came from the data that the model learnt from
   * @param firstIndex the index that the first has in a LibSVM file
   */
  record Inputs(List<Feature> features, boolean named, boolean absentIsZero, int firstIndex) {
    /** Features that have no names of their own, and are called by a prefix and their index. */
    static Inputs unnamed(String prefix, int count, boolean absentIsZero, int firstIndex) {
      return new Inputs(
          IntStream.range(0, checked(count))
              .mapToObj(index -> new Feature(prefix + index, false, false, List.of()))
              .toList(),
          false,
          absentIsZero,
          firstIndex);
    }

    static int checked(int count) {
      if (count > Features.MAX_SLOTS) {
        throw new Refusal(
            String.format(
                Locale.ROOT,
                "has %,d features, more than the limit of %,d; train it on fewer",
                count,
                Features.MAX_SLOTS));
      }
      return count;
    }
  }

  /** The first so many rounds, if the settings ask for fewer than there are. */
  static int rounds(int all, int usual, Settings settings) {
    int wanted = settings.find(ImportSettings.ROUNDS).orElse(usual);
    if (wanted > all) {
      throw new WrongCallException("--source-rounds is " + wanted + ", but the source has " + all);
    }
    return wanted;
  }

  /** The trees on the given features, where the value that the user calls missing is so. */
  Forest connect(List<Signal> features, Settings settings) {
    double missing = settings.find(FeatureSettings.MISSING).orElse(Double.NaN);
    return Wiring.connect(
        forest,
        view.apply(features.stream().map(feature -> feature.missingAt(missing)).toList()),
        codes);
  }

  Booster with(Inputs others, UnaryOperator<List<Signal>> otherView) {
    return new Booster(origin, forest, objective, codes, others, otherView);
  }
}
