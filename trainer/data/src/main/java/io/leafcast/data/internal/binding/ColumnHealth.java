package io.leafcast.data.internal.binding;

import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.model.internal.math.NanMasks;
import io.leafcast.model.internal.values.Amount;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Counts, over the rows that are scored, how often each column tells the model nothing. */
final class ColumnHealth {
  private static final int FEWEST_ROWS = 20;
  private static final double NEARLY_ALL = 0.9;

  /** Wider rows are sparse, and most of their columns are absent by design. */
  private static final int MOST_COLUMNS = 2000;

  private final ModelDefinition model;
  private final int[] watched;
  private final long[] missing;
  private final long[] unseen;
  private final double[] largest;
  private long rows;

  /** A column that the table lacks altogether has a warning of its own. */
  ColumnHealth(ModelDefinition model, RowBinding binding) {
    this.model = model;
    int columns = model.features().columns().size();
    watched =
        IntStream.range(0, columns > MOST_COLUMNS ? 0 : columns).filter(binding::has).toArray();
    missing = new long[watched.length];
    unseen = new long[watched.length];
    largest = new double[watched.length];
  }

  void add(FeatureRow row) {
    rows++;
    for (int i = 0; i < watched.length; i++) {
      double slot = row.slots()[watched[i]];
      // A set with some known tags still tells something.
      if (row.isUnseen(watched[i]) && (row.itemField(watched[i]) < 0 || slot == 0)) {
        unseen[i]++;
      } else {
        long isMissing = NanMasks.of(slot);
        missing[i] -= isMissing;
        largest[i] = Math.max(largest[i], NanMasks.select(isMissing, 0, Math.abs(slot)));
      }
    }
  }

  void merge(ColumnHealth other) {
    rows += other.rows;
    for (int i = 0; i < watched.length; i++) {
      missing[i] += other.missing[i];
      unseen[i] += other.unseen[i];
      largest[i] = Math.max(largest[i], other.largest[i]);
    }
  }

  List<String> warnings(String table) {
    return Stream.concat(
            uninformative(table).stream(),
            IntStream.range(0, rows < FEWEST_ROWS ? 0 : watched.length)
                .filter(this::mayBeFractions)
                .mapToObj(
                    i ->
                        "no value of %s in %s is above 1, where training had percentages; a model reads 22.5%% as 22.5, and not as 0.225"
                            .formatted(model.features().columns().get(watched[i]).name(), table)))
        .toList();
  }

  private boolean mayBeFractions(int i) {
    Column column = model.features().columns().get(watched[i]);
    Provenance.Distribution trained = model.provenance().columns().get(column.name());
    return column instanceof Column.Numeric numbers
        && numbers.format().units().contains(Amount.PERCENT)
        && largest[i] > 0
        && largest[i] <= 1
        && trained != null
        && trained.edges().length > 0
        && trained.edges()[trained.edges().length / 2] > 1;
  }

  /** One warning for all the columns that were missing or unseen in nearly every row. */
  private Optional<String> uninformative(String table) {
    var found = new ArrayList<String>();
    for (int i = 0; i < watched.length && rows >= FEWEST_ROWS; i++) {
      String name = model.features().columns().get(watched[i]).name();
      Provenance.Distribution trained = model.provenance().columns().get(name);
      boolean wasMostlyMissing = trained != null && trained.missingShare() > 0.5;
      if (unseen[i] + (wasMostlyMissing ? 0 : missing[i]) >= NEARLY_ALL * rows) {
        found.add(name + (unseen[i] > missing[i] ? " (unseen)" : " (missing)"));
      }
    }
    return found.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "nearly every row of %s has no value that the model knows in %s; compare the cells with the training file's"
                .formatted(table, UserText.list(found)));
  }
}
