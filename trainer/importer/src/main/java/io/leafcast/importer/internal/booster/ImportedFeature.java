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
 * One feature of a source model, as a function of the input columns. It is either a slot of
 * numbers, or a table over a slot of codes. A step on a table only changes the table, and a split
 * on one becomes a split on the codes; so indexers, encoders and scalers of categories cost nothing
 * when a row is scored. A transform is made only once its slot is asked for.
 */
public final class ImportedFeature {
  private static final int UNMADE = -1;

  private final FeatureGraph wiring;
  private final IntSupplier maker;
  private int slot = UNMADE;
  private @Nullable ImportedFeature asNumber;

  /** The count of codes, or 0 for a slot of numbers. */
  private final int codes;

  /** By code; the one after the last stands for a missing code. */
  private final IntToDoubleFunction table;

  ImportedFeature(FeatureGraph wiring, IntSupplier slot, int codes, IntToDoubleFunction table) {
    this.wiring = wiring;
    this.maker = slot;
    this.codes = codes;
    this.table = table;
  }

  int slot() {
    if (slot == UNMADE) {
      slot = maker.getAsInt();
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

  /** Another table over the same codes. */
  public ImportedFeature withTable(IntToDoubleFunction other) {
    return new ImportedFeature(wiring, this::slot, codes, other);
  }

  /** After a function that is constant from just above each edge up to the next. */
  public ImportedFeature stepwise(DoubleStream edges, DoubleUnaryOperator step) {
    if (isTable()) {
      return withTable(code -> step.applyAsDouble(value(code)));
    }
    double[] rising =
        edges.filter(Double::isFinite).map(edge -> edge + 0.0).sorted().distinct().toArray();
    return new ImportedFeature(
        wiring,
        () -> wiring.add(new Transform.Buckets(slot(), rising)),
        rising.length + 1,
        code ->
            step.applyAsDouble(
                code < rising.length
                    ? rising[code]
                    : code == rising.length ? Double.POSITIVE_INFINITY : Double.NaN));
  }

  /** The index of the value that it equals, or {@code other}. */
  public ImportedFeature indexIn(Map<Double, Integer> indices, double other) {
    return stepwise(
        indices.keySet().stream()
            .flatMapToDouble(value -> DoubleStream.of(Math.nextDown(value), value)),
        value -> {
          Integer index = indices.get(value + 0.0);
          return index == null ? other : index;
        });
  }

  /** After a transform of one number, which is given for slot 0. */
  public ImportedFeature after(Transform.OfOne transform) {
    return isTable()
        ? withTable(code -> transform.apply(new double[] {value(code)}))
        : number(() -> transform.moved(zero -> slot()));
  }

  /** Missing wherever it is the given value as a float, which is how XGBoost compares them. */
  public ImportedFeature missingAt(double value) {
    return Double.isNaN(value) ? this : after(Transform.MissingBetween.around(0, (float) value));
  }

  public ImportedFeature times(ImportedFeature other) {
    return number(() -> new Transform.Product(numberSlot(), other.numberSlot()));
  }

  /** 0 wherever the gate is 0. */
  public ImportedFeature gatedBy(ImportedFeature gate) {
    return number(() -> new Transform.Gate(numberSlot(), gate.numberSlot()));
  }

  private ImportedFeature number(Supplier<Transform> transform) {
    return new ImportedFeature(wiring, () -> wiring.add(transform.get()), 0, code -> code);
  }

  private int numberSlot() {
    if (asNumber == null) {
      asNumber = isTable() ? number(this::lookup) : this;
    }
    return asNumber.slot();
  }

  /** An indicator says the same in less room, where only one code differs from 0. */
  private Transform lookup() {
    double[] values = IntStream.range(0, codes).mapToDouble(table).toArray();
    int[] set = IntStream.range(0, codes).filter(code -> values[code] != 0).toArray();
    return set.length == 1 && values[set[0]] == 1
        ? new Transform.Indicator(slot(), set[0], 0, value(codes))
        : new Transform.Lookup(slot(), values, value(codes));
  }
}
