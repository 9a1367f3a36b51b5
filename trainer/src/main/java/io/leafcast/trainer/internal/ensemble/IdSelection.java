package io.leafcast.trainer.internal.ensemble;

import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.shards.Shards;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Thresholds;
import io.leafcast.model.internal.features.FeatureLayout;
import io.leafcast.model.internal.history.HistoryFeature;
import io.leafcast.trainer.internal.dataset.Dataset;
import io.leafcast.trainer.internal.dataset.FeatureSettings;
import io.leafcast.trainer.internal.dataset.Timeline;
import io.leafcast.trainer.internal.examples.Example;
import io.leafcast.trainer.internal.examples.Examples;
import io.leafcast.trainer.internal.examples.Fold;
import io.leafcast.trainer.internal.examples.NumberSummary;
import io.leafcast.trainer.internal.features.FeaturePlan;
import io.leafcast.trainer.internal.features.FeaturePlanner;
import io.leafcast.trainer.internal.features.TargetEncoding;
import io.leafcast.trainer.internal.inference.ColumnInference;
import io.leafcast.trainer.internal.linear.LinearBaseline;
import io.leafcast.trainer.internal.linear.Penalties;
import io.leafcast.trainer.internal.trees.TreeFitter;
import io.leafcast.trainer.internal.trees.TreeSettings;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the ids that do not help on later rows. An id is a wide category, or a number of many
 * values that is named like one. A model that has learnt which cards had fraud lately looks good on
 * the next rows, and is wrong for all the weeks after them.
 *
 * <p>Each fold fits trees without any id. A value's effect is how far its fitted rows differ from
 * what those trees say. An id helps if its effects foretell the trees' errors on the validation
 * rows, in every fold, and over all folds by more than chance would (a score test).
 *
 * <p>A key whose history has labels is held to more, since the history keeps its recent labels
 * fresh. Its effects come only from rows that are older than the history's longest window, and all
 * rows of one value count as one piece of evidence.
 */
public final class IdSelection {
  /** An effect is shrunk as if its value had further rows with so much variance and no error. */
  private static final double PRIOR_VARIANCE = 2;

  private static final int BINS_OF_A_NUMBER = 256;
  private static final int DEPTH = 4;
  private static final int MOST_ROUNDS = 200;
  private static final int FEWEST_NEGATIVES = 40_000;
  private static final int NEGATIVES_FOR_A_POSITIVE = 20;

  /**
   * One id.
   *
   * @param edges for a number, those of its bins; otherwise null
   * @param window the longest in which the history counts its labels, or 0
   */
  private record Id(int column, int values, double @Nullable [] edges, long window)
      implements Serializable {
    /** The code of the row's value. The last is that of a missing value. */
    int code(double[] slots) {
      double value = slots[column];
      if (Double.isNaN(value)) {
        return values;
      }
      return edges == null ? (int) value : Thresholds.countBelow(edges, value);
    }
  }

  /** By value: the sum of the rows' errors, of their squares, and of their variances. */
  private record Errors(double[] sums, double[] squares, double[] variances)
      implements Serializable {
    Errors(int values) {
      this(new double[values], new double[values], new double[values]);
    }

    void add(int value, Example row, double probability) {
      double error = row.residual(probability);
      sums[value] += error;
      squares[value] += error * error;
      variances[value] += row.weight() * probability * (1 - probability);
    }

    void add(Errors other) {
      Shards.add(sums, other.sums);
      Shards.add(squares, other.squares);
      Shards.add(variances, other.variances);
    }

    double effect(int value) {
      return sums[value] / (variances[value] + PRIOR_VARIANCE);
    }
  }

  /** One fold's errors of one id, on the rows that it fits and on those that it validates. */
  private record Trial(Errors fitted, Errors later) {
    double agreement(int value) {
      return fitted.effect(value) * later.sums[value];
    }

    double squares(int value) {
      return Math.pow(fitted.effect(value), 2) * later.squares[value];
    }
  }

  private IdSelection() {}

  /** Returns the names of the ids to leave out. A column that a setting asks for always stays. */
  public static List<String> useless(
      Dataset data, Settings settings, TreeFitter fitter, Supplier<Runnable> stage) {
    Timeline timeline = data.timeline();
    if (timeline == null || fitter.isGiven() || (data.folds().isEmpty() && timeline.delay() == 0)) {
      return List.of();
    }
    List<Id> ids = ids(data, settings);
    List<Id> testable =
        data.folds().isEmpty() || !timeline.keepsDelay()
            ? List.of()
            : ids.stream().filter(id -> timeline.fitsRowsOlderThan(id.window)).toList();
    FeaturePlan plan = testable.isEmpty() ? null : withoutIds(data, settings, ids);
    if (plan == null
        ? ids.size() == data.features().fields().size()
        : plan.treeSlots().length == 0) {
      return List.of();
    }
    List<Id> useful =
        plan == null ? List.of() : useful(testable, plan, data, settings, fitter, stage.get());
    return ids.stream()
        .filter(id -> !useful.contains(id))
        .map(id -> data.features().columns().get(id.column).name())
        .toList();
  }

  private static List<Id> ids(Dataset data, Settings settings) {
    Features features = data.features();
    Set<String> wanted = columnsAskedFor(data, settings);
    var ids = new ArrayList<Id>();
    for (Column column : features.ownFields()) {
      int index = features.columns().indexOf(column);
      if (wanted.contains(column.name())) {
        continue;
      }
      if (column.cardinality() - 1 > TargetEncoding.MAX_VALUES_FOR_TREES) {
        ids.add(new Id(index, column.cardinality(), null, labelWindow(features, column.name())));
      } else if (column instanceof Column.Numeric
          && ColumnInference.isNamedLikeAnId(column.name())) {
        double[] absent = new FeatureLayout(features, null).absent();
        double[] edges =
            NumberSummary.of(data.training(), absent, new int[] {index})
                .get(0)
                .edges(BINS_OF_A_NUMBER);
        if (edges.length >= TargetEncoding.MAX_VALUES_FOR_TREES) {
          ids.add(new Id(index, edges.length + 1, edges, 0));
        }
      }
    }
    return ids;
  }

  /** The columns that a setting keeps, transforms or constrains. */
  private static Set<String> columnsAskedFor(Dataset data, Settings settings) {
    var names = new ColumnNames(data.schema());
    return Stream.of(
            settings.all(ColumnSettings.KEEP).stream(),
            settings.all(FeatureSettings.ONE_HOT).stream(),
            settings.all(FeatureSettings.CROSS).stream().flatMap(List::stream),
            settings.all(FeatureSettings.SCALE).stream().map(Map.Entry::getKey),
            settings.all(FeatureSettings.BUCKETS).stream().map(Map.Entry::getKey),
            data.constraints().monotone().keySet().stream())
        .flatMap(Function.identity())
        .flatMap(
            name ->
                name.equals("*")
                    ? data.inputs().stream()
                    : IntStream.of(names.findOrPosition(name))
                        .filter(column -> column != ColumnNames.ABSENT)
                        .mapToObj(data.schema().columns()::get))
        .collect(Collectors.toSet());
  }

  private static long labelWindow(Features features, String column) {
    return Stream.ofNullable(features.history())
        .flatMap(history -> history.features().stream())
        .filter(each -> each.function().needsLabels() && each.filter() == null)
        .filter(each -> each.key().equals(List.of(column)))
        .mapToLong(HistoryFeature::window)
        .max()
        .orElse(0);
  }

  private static FeaturePlan withoutIds(Dataset data, Settings settings, List<Id> ids) {
    FeaturePlan plan = FeaturePlanner.plan(data, settings, true);
    int[][] sources = plan.features().sources();
    Set<Integer> columns = ids.stream().map(Id::column).collect(Collectors.toSet());
    return plan.plusForTrees(
        List.of(), slot -> IntStream.of(sources[slot]).noneMatch(columns::contains));
  }

  private static List<Id> useful(
      List<Id> ids,
      FeaturePlan plan,
      Dataset data,
      Settings settings,
      TreeFitter fitter,
      Runnable progress) {
    Dataset sampled =
        data.withFolds(
            data.folds().stream()
                .map(fold -> new Fold(withFewerNegatives(fold.fit()), fold.validation()))
                .toList());
    var folds =
        new CrossValidation(
            sampled,
            new LinearBaseline(plan, Penalties.NONE),
            settings,
            new ForestFits(fitter, sampled, plan));
    int rounds = Math.min(MOST_ROUNDS, settings.get(TreeSettings.ROUNDS));
    Candidate trees =
        folds.tryOut(List.of(Recipe.of(settings).withDepth(DEPTH)), rounds, progress).get(0);
    List<List<Trial>> trials = ids.stream().<List<Trial>>map(id -> new ArrayList<>()).toList();
    for (int index = 0; index < data.folds().size(); index++) {
      Fold fold = data.folds().get(index);
      FeaturePlan encoded = folds.rows(index).encoded();
      Forest forest = trees.forests().get(index);
      // A change in the rate of positives must not be credited to an id.
      Forest later =
          Calibration.fit(trees.margins().get(index), folds.heldOutOf(index)).apply(forest);
      double end = fold.fit().latestTime();
      List<Errors> fitted = errors(ids, encoded, forest, fold.fit(), end);
      List<Errors> validated =
          errors(ids, encoded, later, fold.validation(), Double.POSITIVE_INFINITY);
      for (int id = 0; id < ids.size(); id++) {
        trials.get(id).add(new Trial(fitted.get(id), validated.get(id)));
      }
    }

    return IntStream.range(0, ids.size())
        .filter(id -> helps(ids.get(id), trials.get(id)))
        .mapToObj(ids::get)
        .toList();
  }

  /** Where positives are rare, a weighted sample of the negatives gives nearly the same trees. */
  private static Examples withFewerNegatives(Examples rows) {
    double wanted =
        Math.max(FEWEST_NEGATIVES, NEGATIVES_FOR_A_POSITIVE * (double) rows.positives());
    double share = wanted / (double) (rows.rows() - rows.positives());
    return share >= 1
        ? rows
        : Examples.of(
            rows.shards()
                .map(
                    shard ->
                        shard.stream()
                            .filter(
                                row -> row.positive() || row.uniformHash(FEWEST_NEGATIVES) < share)
                            .map(row -> row.positive() ? row : row.withWeight(row.weight() / share))
                            .toList()));
  }

  /** Returns each id's errors, on the rows that lie at least its window before the end. */
  private static List<Errors> errors(
      List<Id> ids, FeaturePlan plan, Forest forest, Examples rows, double end) {
    ModelDefinition model = plan.model(forest);
    return rows.shards()
        .reduce(
            shard -> {
              List<Errors> errors = ids.stream().map(id -> new Errors(id.values + 1)).toList();
              plan.score(
                  model,
                  shard,
                  false,
                  (row, slots, scorer) -> {
                    for (int i = 0; i < ids.size(); i++) {
                      if (row.time() <= end - ids.get(i).window) {
                        errors.get(i).add(ids.get(i).code(slots), row, scorer.probability());
                      }
                    }
                  });
              return errors;
            },
            (first, later) -> Shards.inPairs(first, later, Errors::add));
  }

  private static boolean helps(Id id, List<Trial> trials) {
    IntToDoubleFunction agreement =
        value -> trials.stream().mapToDouble(trial -> trial.agreement(value)).sum();
    IntToDoubleFunction variance =
        id.window > 0
            ? value -> Math.pow(agreement.applyAsDouble(value), 2)
            : value -> trials.stream().mapToDouble(trial -> trial.squares(value)).sum();
    return trials.stream().allMatch(trial -> sum(id, trial::agreement) >= 0)
        && sum(id, agreement) > LayerShare.LEAST_EVIDENCE * Math.sqrt(sum(id, variance));
  }

  private static double sum(Id id, IntToDoubleFunction ofValue) {
    return IntStream.rangeClosed(0, id.values).mapToDouble(ofValue).sum();
  }
}
