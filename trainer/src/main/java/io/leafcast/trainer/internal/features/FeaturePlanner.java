package io.leafcast.trainer.internal.features;

import static java.util.Objects.requireNonNull;

import io.leafcast.WrongCallException;
import io.leafcast.data.internal.settings.ScoringSettings;
import io.leafcast.data.internal.settings.Setting;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.shards.Shards;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.importer.internal.booster.ImportSettings;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Transform;
import io.leafcast.model.internal.features.FeatureLayout;
import io.leafcast.model.internal.history.Aggregation;
import io.leafcast.schemas.internal.event.NameMatcher;
import io.leafcast.trainer.internal.dataset.Constraints;
import io.leafcast.trainer.internal.dataset.Dataset;
import io.leafcast.trainer.internal.dataset.FeatureSettings;
import io.leafcast.trainer.internal.examples.Example;
import io.leafcast.trainer.internal.examples.NumberSummary;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Plans what each column becomes for the trees and for the linear layer. It reads no labels. */
public final class FeaturePlanner {
  private static final int MOST_INDICATORS = 1000;
  private static final int MOST_SPARSE_TREE_INPUTS = 1000;
  private static final int MOST_BINS = 32;
  private static final int ROWS_PER_BIN = 100;
  private static final int BUCKETS_IN_A_CROSS = 10;

  /** Twice the kurtosis of a normal distribution. */
  private static final double HEAVY_TAILED_KURTOSIS = 6;

  /** Past this, fourth powers come near the end of a double's range. */
  private static final double HUGE = 1e50;

  private final Dataset data;
  private final Settings settings;
  private final boolean centered;
  private final List<Column> columns;
  private final Set<Integer> historyColumns;
  private final ColumnNames names;

  private final List<Transform> transforms;
  private final List<Integer> treeSlots = new ArrayList<>();
  private final List<LinearInput> linear = new ArrayList<>();

  /** By column, the slot that holds it as a category. */
  private final Map<Integer, Integer> codeSlots = new HashMap<>();

  private FeaturePlanner(Dataset data, Settings settings, boolean centered) {
    this.data = data;
    this.settings = settings;
    this.centered = centered;
    columns = data.features().columns();
    historyColumns =
        IntStream.of(data.features().historyColumns()).boxed().collect(Collectors.toSet());

    names = new ColumnNames(data.schema());
    transforms = new ArrayList<>(data.features().transforms());
  }

  /**
   * Plans the features. Numbers may be {@code centered} only if there is a bias to absorb their
   * means.
   */
  public static FeaturePlan plan(Dataset data, Settings settings, boolean centered) {
    return new FeaturePlanner(data, settings, centered).plan();
  }

  private FeaturePlan plan() {
    Map<Integer, String> scales = numbers(FeatureSettings.SCALE);
    Map<Integer, FeatureSettings.Cuts> cuts = numbers(FeatureSettings.BUCKETS);
    Set<Integer> oneHot =
        settings.all(FeatureSettings.ONE_HOT).stream()
            .flatMap(name -> columns(name, FeatureSettings.ONE_HOT).boxed())
            .collect(Collectors.toSet());
    List<int[]> crosses =
        settings.all(FeatureSettings.CROSS).stream()
            .map(
                cross ->
                    cross.stream().mapToInt(name -> column(name, FeatureSettings.CROSS)).toArray())
            .toList();
    Set<Integer> crossed =
        crosses.stream().flatMap(cross -> IntStream.of(cross).boxed()).collect(Collectors.toSet());
    int[] dense =
        denseColumns(i -> scales.containsKey(i) || cuts.containsKey(i) || crossed.contains(i));
    double[] absent = new FeatureLayout(data.features(), null).absent();
    List<NumberSummary> summaries = NumberSummary.of(data.planningRows(), absent, dense);
    for (int i = 0; i < dense.length; i++) {
      int column = dense[i];
      FeatureSettings.Cuts cut = cuts.get(column);
      if (data.constraints().direction(data.features(), column) != 0) {
        addMonotone(column, summaries.get(i), cut != null || crossed.contains(column));
      } else if (columns.get(column).cardinality() > 0) {
        Integer common = data.common().get(column);
        addCategory(
            column,
            common == null ? column : add(new Transform.Pool(column, common)),
            oneHot.contains(column));
      } else if (cut != null) {
        double[] edges =
            cut.quantiles() > 0
                ? summaries.get(i).edges(cut.quantiles())
                : Arrays.stream(cut.edges()).map(Math::nextDown).toArray();
        addCategory(column, add(new Transform.Buckets(column, edges)), false);
      } else {
        addNumber(column, summaries.get(i), scales.get(column));
        if (crossed.contains(column)) {
          codeSlots.put(
              column,
              add(new Transform.Buckets(column, summaries.get(i).edges(BUCKETS_IN_A_CROSS))));
        }
      }
    }
    if (data.isSparse()) {
      addSparse(dense);
    }
    var plan =
        new FeaturePlan(
            data.features().withTransforms(transforms),
            absent,
            treeSlots.stream().mapToInt(slot -> slot).toArray(),
            data.isSparse(),
            linear,
            null);
    return Crosses.add(plan, crosses.stream().map(this::codeSlotsOf).toList(), data.planningRows());
  }

  private int[] codeSlotsOf(int[] cross) {
    return IntStream.of(cross).map(column -> requireNonNull(codeSlots.get(column))).toArray();
  }

  /**
   * Returns the densely stored columns, sorted by name. XGBoost breaks ties in favour of the
   * earlier feature, and the order of the file's columns should not decide that.
   */
  private int[] denseColumns(IntPredicate transformed) {
    return IntStream.range(0, columns.size())
        .filter(i -> transformed.test(i) || (!isRawTime(i) && (!data.isSparse() || isNeverZero(i))))
        .boxed()
        .sorted(Comparator.comparing(i -> columns.get(i).name(), NameMatcher.ORDER))
        .mapToInt(i -> i)
        .toArray();
  }

  private boolean isRawTime(int column) {
    return columns.get(column) instanceof Column.Time time && !time.isFeature();
  }

  /** Whether a sparse row that leaves the column out does not thereby have the number 0. */
  private boolean isNeverZero(int column) {
    Column kind = columns.get(column);
    return !(kind instanceof Column.Numeric
        || kind instanceof Column.Tags
        || kind instanceof Column.Tag);
  }

  private void addCategory(int column, int slot, boolean oneHot) {
    int cardinality =
        slot == column
            ? columns.get(column).cardinality()
            : transforms.get(slot - columns.size()).cardinality();
    codeSlots.put(column, slot);
    linear.add(new LinearInput.Codes(LinearInput.Group.CATEGORIES, slot, cardinality));
    if (!oneHot) {
      treeSlots.add(slot);
    } else if (cardinality > MOST_INDICATORS + 1) {
      throw new WrongCallException(
          String.format(
              Locale.ROOT,
              "--one-hot: %s has more than %,d values; pool the rare ones with --min-count",
              columns.get(column).name(),
              MOST_INDICATORS));
    } else {
      IntStream.range(0, cardinality)
          .forEach(code -> treeSlots.add(add(new Transform.Indicator(slot, code, 0, Double.NaN))));
    }
  }

  /**
   * Adds a numeric column. The trees get it unscaled, since an increasing transform does not change
   * a split.
   */
  private void addNumber(int column, NumberSummary plain, @Nullable String scale) {
    addToTrees(column);
    // A linear term would keep every history feature in use, and so in the stream's state.
    if (scale == null && historyColumns.contains(column)) {
      return;
    }
    boolean automatic = settings.get(FeatureSettings.AUTOMATIC);
    boolean heavy =
        automatic
            && scale == null
            && plain.kurtosis() > HEAVY_TAILED_KURTOSIS
            && plain.after(new Transform.SignedLog(0)).kurtosis() < 0.9 * plain.kurtosis();
    Transform transform = null;
    if (heavy || "log".equals(scale) || Math.max(-plain.min(), plain.max()) > HUGE) {
      transform = new Transform.SignedLog(column);
    } else if ("standard".equals(scale)) {
      transform = new Transform.Scale(column, plain.mean(), 1 / plain.deviation());
    } else if (scale != null) {
      transform =
          new Transform.Scale(
              column,
              plain.min(),
              plain.max() - plain.min() > 1 / HUGE ? 1 / (plain.max() - plain.min()) : 1);
    }
    NumberSummary seen = transform == null ? plain : plain.after(transform.moved(slot -> 0));
    linear.add(
        new LinearInput.Numeric(
            transform == null ? column : add(transform),
            seen.min(),
            seen.max(),
            centered ? seen.mean() : 0,
            seen.deviation()));
    double[] edges =
        plain.edges(
            automatic ? (int) Math.min(MOST_BINS, data.planningRows().rows() / ROWS_PER_BIN) : 1);
    boolean twoValues =
        edges.length == 1 && edges[0] == plain.min() && plain.max() - plain.min() == 1;
    // With no edges, the one bin tells present from missing.
    if ((edges.length > 0 && !twoValues) || plain.isSometimesMissing()) {
      linear.add(
          new LinearInput.Codes(
              LinearInput.Group.BINS, add(new Transform.Buckets(column, edges)), edges.length + 1));
    }
  }

  /**
   * Only the trees get a monotone column, since only they can keep its direction. A ratio to a mean
   * follows its column only where that mean cannot be negative.
   */
  private void addMonotone(int column, NumberSummary values, boolean isAlsoACategory) {
    String name = columns.get(column).name();
    if (isAlsoACategory) {
      throw Constraints.notMonotone(
          "--buckets and --cross lose the order of " + name + "; leave it out of them");
    }
    if (values.min() >= 0
        || !name.startsWith(Aggregation.RATIO.code() + "(")
        || Constraints.ratioOf(data.features(), name).isEmpty()) {
      addToTrees(column);
    }
  }

  private void addToTrees(int column) {
    treeSlots.add(
        settings
            .find(ScoringSettings.MISSING)
            .map(missing -> add(Transform.MissingBetween.around(column, missing.floatValue())))
            .orElse(column));
  }

  /** The trees get the commonest columns, with zero as missing so that XGBoost stores none. */
  private void addSparse(int[] dense) {
    if (settings.find(ScoringSettings.MISSING).orElse(0.0) != 0
        && !settings.has(ImportSettings.TREES)) {
      throw new WrongCallException(
          "--missing can only be 0 for data this wide and sparse; leave it out");
    }
    int width = columns.size();
    double[][] seen =
        data.planningRows()
            .shards()
            .reduce(
                rows -> ranges(rows, width),
                (first, later) -> {
                  Arrays.setAll(first[0], i -> Math.min(first[0][i], later[0][i]));
                  Arrays.setAll(first[1], i -> Math.max(first[1][i], later[1][i]));
                  Shards.add(first[2], later[2]);
                  return first;
                });
    IntStream.concat(IntStream.of(dense), IntStream.range(0, width).filter(this::isRawTime))
        .forEach(column -> Stream.of(seen).forEach(each -> each[column] = 0));
    linear.add(new LinearInput.Sparse(seen[0], seen[1]));
    IntStream.range(0, width)
        .filter(column -> seen[2][column] > 0)
        .boxed()
        .sorted(Comparator.comparingDouble(column -> -seen[2][column]))
        .limit(MOST_SPARSE_TREE_INPUTS)
        .forEach(column -> treeSlots.add(add(new Transform.MissingBetween(column, 0, 0))));
  }

  /** By column: the least value, the greatest, and the count of those that are not zero. */
  private static double[][] ranges(List<Example> rows, int width) {
    var seen = new double[3][width];
    for (Example row : rows) {
      int[] present = requireNonNull(row.columns());
      for (int i = 0; i < present.length; i++) {
        double value = row.values()[i];
        if (Math.abs(value) < HUGE && Math.abs(value) > 1 / HUGE) {
          seen[0][present[i]] = Math.min(seen[0][present[i]], value);
          seen[1][present[i]] = Math.max(seen[1][present[i]], value);
          seen[2][present[i]]++;
        }
      }
    }
    return seen;
  }

  private int add(Transform transform) {
    transforms.add(transform);
    return columns.size() + transforms.size() - 1;
  }

  private <T> Map<Integer, T> numbers(Setting<Map.Entry<String, T>> setting) {
    var byColumn = new HashMap<Integer, T>();
    for (Map.Entry<String, T> entry : settings.all(setting)) {
      int[] numbers =
          columns(entry.getKey(), setting)
              .filter(column -> columns.get(column).cardinality() == 0)
              .toArray();
      if (numbers.length == 0) {
        throw new WrongCallException(
            setting.flag() + ": " + entry.getKey() + " is not a column of numbers");
      }
      IntStream.of(numbers).forEach(column -> byColumn.put(column, entry.getValue()));
    }
    return byColumn;
  }

  private IntStream columns(String name, Setting<?> setting) {
    return name.equals("*")
        ? IntStream.range(0, columns.size()).filter(column -> !isRawTime(column))
        : IntStream.of(column(name, setting));
  }

  private int column(String name, Setting<?> setting) {
    boolean isDerived =
        columns.stream()
            .anyMatch(column -> column instanceof Column.Derived && column.name().equals(name));
    String own =
        isDerived ? name : data.schema().columns().get(names.require(name, setting.flag()));
    return IntStream.range(0, columns.size())
        .filter(column -> columns.get(column).name().equals(own))
        .findFirst()
        .orElseThrow(
            () ->
                new WrongCallException(
                    setting.flag() + ": the column " + name + " is not one of the model's inputs"));
  }
}
