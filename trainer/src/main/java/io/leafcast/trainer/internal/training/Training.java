package io.leafcast.trainer.internal.training;

import io.leafcast.model.internal.Forest;
import io.leafcast.model.internal.LinearLayer;
import io.leafcast.model.internal.ModelDefinition;
import io.leafcast.trainer.TrainingListener;
import io.leafcast.trainer.internal.data.ReadOptions;
import io.leafcast.trainer.internal.data.Table;
import io.leafcast.trainer.internal.features.ColumnChoices;
import io.leafcast.trainer.internal.features.Dataset;
import io.leafcast.trainer.internal.features.FeaturePlan;
import io.leafcast.trainer.internal.features.Fold;
import io.leafcast.trainer.internal.linear.ColumnBlocks;
import io.leafcast.trainer.internal.linear.Design;
import io.leafcast.trainer.internal.linear.Recipe;
import io.leafcast.trainer.internal.linear.RecipeSearch;
import io.leafcast.trainer.internal.trees.Boosting;
import io.leafcast.trainer.internal.trees.TreeSettings;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/** One run: read, tune on part of the training rows, refit on all of them, and measure. */
public record Training(Settings settings, TrainingListener listener) {
  /** All the options of a run, checked. */
  public record Settings(
      ReadOptions reading, ColumnChoices columns, List<Path> test, TreeSettings trees) {}

  private record Tuned(int trees, RecipeSearch.Choice recipes) {}

  public ModelDefinition run(Table table) {
    Table test = settings.test().isEmpty() ? null : Table.open(settings.test(), settings.reading());
    listener.progress("Reading", 0);
    Dataset data = Dataset.load(table, test, settings.columns(), settings.trees().seed(), listener);
    FeaturePlan plan = FeaturePlan.fit(data.columns(), data.training());

    Tuned tuned = tune(data.folds(), plan);
    Recipe recipe = tuned.recipes().combined();
    Forest forest =
        new Boosting(data.training(), plan, settings.trees())
            .fit(tuned.trees(), stage("Refitting trees on all training rows"));
    var columns = new ColumnBlocks(data.training(), plan);
    listener.progress("Refitting the linear layer", 0);
    LinearLayer layer = new Design(columns, forest).fit(recipe);
    var noTrees = new Forest(forest.baseMargin(), List.of());
    LinearLayer alone = new Design(columns, noTrees).fit(tuned.recipes().linearAlone());

    var record = new TrainingRecord(data, plan.features());
    record.measure(Contender.TREES, forest, LinearLayer.of(forest));
    record.measure(Contender.LINEAR, noTrees, alone);
    record.measure(Contender.COMBINED, forest, layer);
    return record.model(forest, layer, parameters(recipe));
  }

  private Tuned tune(List<Fold> folds, FeaturePlan plan) {
    Runnable progress = stage("Fitting trees");
    var splits = new ArrayList<RecipeSearch.Split>();
    double sum = 0;
    for (Fold fold : folds) {
      Forest forest =
          new Boosting(fold.rows(), plan, settings.trees())
              .fitStoppingEarly(fold.fitRows(), progress);
      splits.add(
          new RecipeSearch.Split(
              new Design(new ColumnBlocks(fold.rows(), plan), forest), fold.fitRows()));
      sum += forest.trees().size();
    }
    int trees = (int) Math.round(sum / folds.size());
    listener.note(
        String.format(
            Locale.ROOT,
            "Trees: %d, %s",
            trees,
            trees < settings.trees().rounds()
                ? "where the loss on validation rows was lowest"
                : "all that --rounds allows"));
    RecipeSearch.Choice recipes = RecipeSearch.choose(splits, stage("Tuning the linear layer"));
    Recipe best = recipes.combined();
    listener.note(
        String.format(
            "Linear layer: %s times the trees' margin; penalties %s on leaves, %s on numbers, %s on"
                + " categories",
            plain(best.factor()),
            plain(best.leafPenalty()),
            plain(best.numberPenalty()),
            plain(best.categoryPenalty())));
    return new Tuned(trees, recipes);
  }

  /** Announces a stage, and returns what counts its steps. */
  private Runnable stage(String name) {
    listener.progress(name, 0);
    var steps = new AtomicInteger();
    return () -> listener.progress(name, steps.incrementAndGet());
  }

  private Map<String, String> parameters(Recipe recipe) {
    TreeSettings trees = settings.trees();
    return Map.of(
        "engine", "local",
        "rounds", Integer.toString(trees.rounds()),
        "depth", Integer.toString(trees.depth()),
        "stepSize", plain(trees.stepSize()),
        "seed", Long.toString(trees.seed()),
        "treeFactor", plain(recipe.factor()),
        "leafPenalty", plain(recipe.leafPenalty()),
        "numberPenalty", plain(recipe.numberPenalty()),
        "categoryPenalty", plain(recipe.categoryPenalty()));
  }

  private static String plain(double number) {
    return Double.isInfinite(number)
        ? "infinite"
        : BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
  }
}
