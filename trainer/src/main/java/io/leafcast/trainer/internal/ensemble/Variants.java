package io.leafcast.trainer.internal.ensemble;

import io.leafcast.model.internal.definition.Transform;
import io.leafcast.trainer.internal.features.FeaturePlan;
import io.leafcast.trainer.internal.features.TargetEncoding;
import io.leafcast.trainer.internal.trees.TreeSettings;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The recipes that are tried beside the best plain one. Forests help each other most where they err
 * differently, so these differ in their inputs, their depth and how strongly they are regularized.
 */
record Variants(Recipe best, FeaturePlan encoded, List<Transform> pairs) {
  private static final int SHALLOW = 4;
  private static final int DEEP = 8;
  private static final int DEEPEST = 10;

  /** The searched depths have the seeds before this one. */
  private static final int FIRST_SEED = 10;

  /** Returns the first variants that suit the data, the most promising first. */
  List<Recipe> first(int count) {
    Recipe shallow = best.withDepth(SHALLOW);
    List<Recipe> recipes =
        Stream.of(
                withoutEncodings(shallow),
                withShares(best),
                withSums(best),
                Stream.of(fine(shallow), smooth(best), sampled(best.withDepth(DEEPEST))),
                withRatios(best),
                withShares(smooth(best.withDepth(DEEP))),
                withShares(sharp(shallow)),
                Stream.of(sharp(fine(shallow)), smooth(best.withDepth(DEEP))),
                withSums(sampled(best.withDepth(DEEP))),
                Stream.of(sampled(best.withDepth(DEEP)), sharp(best)))
            .flatMap(Function.identity())
            .limit(count)
            .toList();
    return IntStream.range(0, recipes.size())
        .mapToObj(i -> recipes.get(i).reseeded(FIRST_SEED + i))
        .toList();
  }

  /** The regression may model wide categories better than trees do, and then needs the rest. */
  private Stream<Recipe> withoutEncodings(Recipe recipe) {
    TargetEncoding encoding = encoded.encoding();
    if (encoding == null) {
      return Stream.empty();
    }
    Recipe narrow = recipe.without(encoding.slotsByCategory().stream().flatMapToInt(IntStream::of));
    boolean differs = !narrow.leftOut().equals(recipe.leftOut());
    return differs && narrow.plan(encoded).treeSlots().length > 0
        ? Stream.of(narrow.named("no wide categories"))
        : Stream.empty();
  }

  private Stream<Recipe> withSums(Recipe recipe) {
    return withPairs(recipe, Transform.Difference.class::isInstance, "sums of numbers");
  }

  private Stream<Recipe> withRatios(Recipe recipe) {
    return withPairs(
        recipe, pair -> pair instanceof Transform.Ratio && !isShare(pair), "ratios of numbers");
  }

  private Stream<Recipe> withShares(Recipe recipe) {
    return withPairs(recipe, this::isShare, "ratios of counts");
  }

  private boolean isShare(Transform pair) {
    return pair.inputs()[0] >= encoded.features().columns().size();
  }

  private Stream<Recipe> withPairs(Recipe recipe, Predicate<Transform> wanted, String name) {
    int first = encoded.features().slotCount();
    IntStream others =
        IntStream.range(0, pairs.size())
            .filter(i -> !wanted.test(pairs.get(i)))
            .map(i -> first + i);
    return pairs.stream().anyMatch(wanted)
        ? Stream.of(recipe.withPairs(pairs).without(others).named(name))
        : Stream.empty();
  }

  /** It can single out one value of a number or of a category. */
  private static Recipe fine(Recipe recipe) {
    return recipe
        .with(TreeSettings.BINS, 2048)
        .withParameter("max_cat_to_onehot=100")
        .named("fine splits");
  }

  private static Recipe smooth(Recipe recipe) {
    return recipe.withParameter("lambda=60").named("strong penalty");
  }

  private static Recipe sharp(Recipe recipe) {
    return recipe
        .withParameter("lambda=1")
        .with(TreeSettings.MIN_WEIGHT, 0.1)
        .named("weak penalty");
  }

  private static Recipe sampled(Recipe recipe) {
    return recipe
        .with(TreeSettings.SUBSAMPLE, 0.8)
        .with(TreeSettings.FEATURE_SUBSET, 0.2)
        .with(TreeSettings.BINS, 64)
        .named("samples");
  }
}
