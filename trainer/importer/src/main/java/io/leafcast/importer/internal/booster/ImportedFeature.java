package io.leafcast.importer.internal.booster;

import io.leafcast.model.internal.definition.Transform;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntSupplier;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One feature of a source model, as a function of the input columns. It is either a numeric slot,
 * or a lookup table over the codes of a categorical slot.
 *
 * <p>A preprocessing step on a table only changes the table, and a split on a table becomes a split
 * on the codes. So indexers, encoders and scalers of categories cost nothing when a row is scored.
 * For example, a pipeline on the column {@code device} gives these tables, leaving out unseen and
 * missing values:
 *
 * <pre>
 *                              phone   tablet   desktop
 * StringIndexer                0       1        2
 * one-hot element for tablet   0       1        0
 * scaled by 2                  0       2        0
 * split "at most 1"            left    right    left
 * </pre>
 *
 * <p>The imported tree simply tests whether {@code device} is tablet. A step on a numeric slot does
 * need a transform, which is added to the graph only when its slot is first asked for.
 */
public final class ImportedFeature {
  private static final int UNALLOCATED = -1;

  private final FeatureGraph graph;
  private final IntSupplier slotAllocator;
  private int slot = UNALLOCATED;
  private @Nullable ImportedFeature asNumber;

  /** The count of codes, or 0 for a slot of numbers. */
  private final int codes;

  /** The value for each code. The code after the last stands for a missing value. */
  private final IntToDoubleFunction table;

  ImportedFeature(FeatureGraph graph, IntSupplier slot, int codes, IntToDoubleFunction table) {
    this.graph = graph;
    this.slotAllocator = slot;
    this.codes = codes;
    this.table = table;
  }

  int slot() {
    if (slot == UNALLOCATED) {
      slot = slotAllocator.getAsInt();
    }
    return slot;
  }

  public boolean isTable() {
    return codes > 0;
  }

  int codes() {
    return codes;
  }

  public double value(int code) {
    return table.applyAsDouble(code);
  }

  /** Returns a feature with another table over the same codes. */
  public ImportedFeature withTable(IntToDoubleFunction other) {
    return new ImportedFeature(graph, this::slot, codes, other);
  }

  /**
   * Applies a step function, which must be constant from just above each edge up to and including
   * the next.
   */
  public ImportedFeature stepwise(DoubleStream edges, DoubleUnaryOperator step) {
    if (isTable()) {
      return withTable(code -> step.applyAsDouble(value(code)));
    }
    double[] rising =
        edges.filter(Double::isFinite).map(edge -> edge + 0.0).sorted().distinct().toArray();
    return new ImportedFeature(
        graph,
        () -> graph.add(new Transform.Buckets(slot(), rising)),
        rising.length + 1,
        code ->
            step.applyAsDouble(
                code < rising.length
                    ? rising[code]
                    : code == rising.length ? Double.POSITIVE_INFINITY : Double.NaN));
  }

  /** Maps each value to its entry in the indices, or to {@code other} if it has none. */
  public ImportedFeature indexIn(Map<Double, Integer> indices, double other) {
    return stepwise(
        indices.keySet().stream()
            .flatMapToDouble(value -> DoubleStream.of(Math.nextDown(value), value)),
        value -> {
          Integer index = indices.get(value + 0.0);
          return index == null ? other : index;
        });
  }

  /** Applies a transform of one number. The transform is written as if its input were slot 0. */
  public ImportedFeature after(Transform.OfOne transform) {
    return isTable()
        ? withTable(code -> transform.apply(new double[] {value(code)}))
        : number(() -> transform.moved(zero -> slot()));
  }

  /** Treats the given value as missing. Values are compared as floats, as XGBoost compares them. */
  public ImportedFeature missingAt(double value) {
    return Double.isNaN(value) ? this : after(Transform.MissingBetween.around(0, (float) value));
  }

  public ImportedFeature times(ImportedFeature other) {
    return number(() -> new Transform.Product(numberSlot(), other.numberSlot()));
  }

  /** Returns a feature that is 0 wherever the gate is 0, and otherwise equals this one. */
  public ImportedFeature gatedBy(ImportedFeature gate) {
    return number(() -> new Transform.Gate(numberSlot(), gate.numberSlot()));
  }

  private ImportedFeature number(Supplier<Transform> transform) {
    return new ImportedFeature(graph, () -> graph.add(transform.get()), 0, code -> code);
  }

  private int numberSlot() {
    if (asNumber == null) {
      asNumber = isTable() ? number(this::lookup) : this;
    }
    return asNumber.slot();
  }

  /**
   * Returns the table as a transform. If one code gives 1 and all others 0, an indicator does the
   * same in less space.
   */
  private Transform lookup() {
    double[] values = IntStream.range(0, codes).mapToDouble(table).toArray();
    int[] set = IntStream.range(0, codes).filter(code -> values[code] != 0).toArray();
    return set.length == 1 && values[set[0]] == 1
        ? new Transform.Indicator(slot(), set[0], 0, value(codes))
        : new Transform.Lookup(slot(), values, value(codes));
  }
}
