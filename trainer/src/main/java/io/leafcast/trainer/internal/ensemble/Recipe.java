package io.leafcast.trainer.internal.ensemble;

import io.leafcast.data.internal.settings.Setting;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.shards.Shards;
import io.leafcast.model.internal.definition.Transform;
import io.leafcast.trainer.internal.dataset.FeatureSettings;
import io.leafcast.trainer.internal.dataset.SplitSettings;
import io.leafcast.trainer.internal.features.FeaturePlan;
import io.leafcast.trainer.internal.trees.TreeSettings;
import io.leafcast.trainer.internal.trees.XgboostParameters;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * How one forest is fitted. A change has no effect where the user gave that setting.
 *
 * @param changes says how it differs from the user's settings, the depth apart
 * @param pairs the transforms that follow the plan's own; all recipes that have any have the same
 * @param leftOut the slots that its trees do not get
 */
record Recipe(
    Settings user,
    Settings settings,
    List<String> changes,
    List<Transform> pairs,
    Set<Integer> leftOut) {
  static Recipe of(Settings user) {
    return new Recipe(user, user, List.of(), List.of(), Set.of());
  }

  int depth() {
    return TreeSettings.depth(settings);
  }

  String name() {
    return Stream.concat(Stream.of("depth " + depth()), changes.stream())
        .collect(Collectors.joining(", "));
  }

  Recipe named(String change) {
    return new Recipe(user, settings, Shards.joined(changes, List.of(change)), pairs, leftOut);
  }

  Recipe withDepth(int depth) {
    return user.has(TreeSettings.LEAVES) ? this : with(TreeSettings.DEPTH, depth);
  }

  Recipe with(Setting<?> setting, Object value) {
    return XgboostParameters.isGiven(user, setting) ? this : with(settings.with(setting, value));
  }

  /** Adds a parameter of XGBoost. The user's come later, and so they win. */
  Recipe withParameter(String keyAndValue) {
    var parameters = new ArrayList<>(List.of(keyAndValue));
    parameters.addAll(settings.given().getOrDefault(FeatureSettings.PARAM.name(), List.of()));
    return with(settings.withAll(FeatureSettings.PARAM, parameters));
  }

  /** Another seed gives other samples of rows and features, and other folds for the encodings. */
  Recipe reseeded(int offset) {
    return with(settings.with(SplitSettings.SEED, settings.get(SplitSettings.SEED) + offset));
  }

  Recipe withPairs(List<Transform> all) {
    return new Recipe(user, settings, changes, all, leftOut);
  }

  Recipe without(IntStream slots) {
    return new Recipe(
        user,
        settings,
        changes,
        pairs,
        Stream.concat(leftOut.stream(), slots.boxed()).collect(Collectors.toUnmodifiableSet()));
  }

  /** Returns this recipe's plan, given one that has the encodings. */
  FeaturePlan plan(FeaturePlan encoded) {
    return encoded.plusForTrees(pairs, slot -> !leftOut.contains(slot));
  }

  private Recipe with(Settings others) {
    return new Recipe(user, others, changes, pairs, leftOut);
  }
}
