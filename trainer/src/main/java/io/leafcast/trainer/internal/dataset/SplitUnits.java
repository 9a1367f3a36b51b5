package io.leafcast.trainer.internal.dataset;

import io.leafcast.ProgressListener;
import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.TableRow;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.math.Hashes;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.trainer.internal.inference.Input;
import io.leafcast.trainer.internal.inference.RepeatSurvey;
import io.leafcast.trainer.internal.inference.RowKey;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Says which rows a random split keeps together: those of one group, or those with the same inputs.
 *
 * @param inputs null unless rows are joined by their inputs
 * @param common the sorted keys of inputs that very many rows have by nature, which are not joined
 */
record SplitUnits(int group, @Nullable RowKey inputs, long[] common) implements Serializable {
  static SplitUnits byGroup(ColumnRoles roles) {
    return new SplitUnits(roles.group(), null, new long[0]);
  }

  /**
   * Reads the table to see whether it has copied or aggregated rows. A retry is a copy too, though
   * its time is a little later, so rows are first compared without their times. A split by time
   * needs none of this, since a copy has the time of its original.
   */
  static SplitUnits of(
      ShardedTable data,
      ColumnRoles roles,
      TableSurvey survey,
      @Nullable Features given,
      ProgressListener listener) {
    if (roles.group() != ColumnNames.ABSENT || roles.time() != ColumnNames.ABSENT) {
      return byGroup(roles);
    }
    var names = new ColumnNames(data.schema());
    List<Input> inputs =
        given == null
            ? survey.inputs()
            : given.fields().stream()
                .map(each -> new Input(each, names.find(each.name())))
                .toList();
    List<RowKey> keys =
        Stream.of(
                inputs.stream().filter(input -> !(input.column() instanceof Column.Time)).toList(),
                inputs)
            .distinct()
            .map(RowKey::of)
            .toList();
    List<RepeatSurvey> surveys = RepeatSurvey.of(data, keys, roles.label(), survey.label());
    RepeatSurvey whole = surveys.get(surveys.size() - 1);
    if (roles.weight() != ColumnNames.ABSENT && whole.isAggregated()) {
      listener.note(
          "Aggregated: rows with the same inputs stay on one side of each split. If the two rows of"
              + " one thing can differ in a column, name the thing with --group.");
      return new SplitUnits(ColumnNames.ABSENT, whole.key(), new long[0]);
    }
    for (RepeatSurvey each : surveys) {
      if (each.hasCopies()) {
        listener.note("Copies: some rows repeat others, and stay with them in each split");
        return new SplitUnits(ColumnNames.ABSENT, each.key(), each.commonKeys());
      }
    }
    return byGroup(roles);
  }

  boolean isByInputs() {
    return inputs != null;
  }

  boolean joinsRows() {
    return isByInputs() || group != ColumnNames.ABSENT;
  }

  /** Returns a hash of the row's group or of its inputs, or else the row's index. */
  long of(TableRow row, long index) {
    if (inputs != null) {
      long key = inputs.of(row);
      return Arrays.binarySearch(common, key) < 0 ? key : index;
    }
    return group == ColumnNames.ABSENT || Cells.isMissing(row.cell(group))
        ? index
        : Hashes.of(Cells.category(row.cell(group)));
  }
}
