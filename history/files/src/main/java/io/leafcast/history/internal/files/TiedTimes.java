package io.leafcast.history.internal.files;

import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Table;
import io.leafcast.history.internal.batch.KeyedRow;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.math.Hashes;
import io.leafcast.schemas.internal.score.Score;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Finds whether a table's times are too coarse to order each key's events. Among the rows of one
 * key and time, only the file's arrangement says which came first, and that may follow the label.
 *
 * @param share the share of the pairs of key and time that is looked at
 */
public record TiedTimes(HistoryDefinition history, Label label, double share)
    implements Serializable {
  private static final double COMMON = 0.01;
  private static final double ROWS_SAMPLED = 1_000_000;

  /** Whether, under any key, at least 1% of the rows of either label share their time. */
  public static boolean areCommon(
      HistoryDefinition history, ShardedTable data, Label label, long rows) {
    var ties = new TiedTimes(history, label, ROWS_SAMPLED / (double) rows);
    return Stream.of(data.slices().reduce(slice -> ties.sample(slice.table()), TiedTimes::merge))
        .anyMatch(TiedTimes::areCommon);
  }

  /** For each key, a hash of each sampled row's key and time, with its label in the lowest bit. */
  private long[][] sample(Table table) {
    int column = new ColumnNames(table).find(label.column());
    List<LongStream.Builder> byKey =
        history.keys().stream().map(key -> LongStream.builder()).toList();
    try (var rows =
        new KeyedRows(
            new FileHistory.Reading(history, FileHistory.Rules.NO_IDS, KeyedRow.PAST, null, null),
            table,
            0)) {
      for (List<KeyedRow> row = rows.next(); row != null; row = rows.next()) {
        int outcome = label.read(rows.cell(column));
        for (KeyedRow keyed : row) {
          long hash = Hashes.mix(Hashes.of(keyed.value()) + keyed.event().time());
          if (outcome != Score.NO_LABEL && Hashes.share(hash, 0) < share) {
            byKey.get(keyed.key()).add((hash << 1) | outcome);
          }
        }
      }
    }
    return byKey.stream().map(hashes -> hashes.build().toArray()).toArray(long[][]::new);
  }

  /** Joins the samples of two parts of a table. */
  private static long[][] merge(long[][] one, long[][] other) {
    Arrays.setAll(
        one,
        key -> LongStream.concat(LongStream.of(one[key]), LongStream.of(other[key])).toArray());
    return one;
  }

  private static boolean areCommon(long[] hashes) {
    Arrays.sort(hashes);
    var rows = new double[2];
    var tied = new double[2];
    for (int i = 0; i < hashes.length; i++) {
      int outcome = (int) (hashes[i] & 1);
      rows[outcome]++;
      tied[outcome] += isTie(hashes, i - 1) || isTie(hashes, i) ? 1 : 0;
    }
    return IntStream.of(0, 1).anyMatch(each -> tied[each] > 0 && tied[each] >= COMMON * rows[each]);
  }

  private static boolean isTie(long[] sorted, int first) {
    return first >= 0 && first + 1 < sorted.length && sorted[first] >> 1 == sorted[first + 1] >> 1;
  }
}
