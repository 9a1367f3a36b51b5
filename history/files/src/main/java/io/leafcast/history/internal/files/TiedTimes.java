package io.leafcast.history.internal.files;

import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.history.internal.batch.KeyedRow;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.math.Hashes;
import io.leafcast.schemas.internal.score.Score;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Finds whether a table's times are too coarse to order each key's events. Among the rows of one
 * key and time, only the file's arrangement says which came first, and that may follow the label.
 *
 * @param share the share of the pairs of key and time that is looked at
 */
public record TiedTimes(
    HistoryDefinition history, FileHistory.Rules rules, Label label, double share)
    implements Serializable {
  private static final double COMMON = 0.01;
  private static final double ROWS_SAMPLED = 1_000_000;

  /** The low bits of a sampled hash, which tell the events of one key and time apart. */
  private static final int OWN_BITS = 21;

  /**
   * Whether, under any key, at least 1% of the rows of either label share their time. A retry is no
   * tie.
   */
  public static boolean areCommon(
      HistoryDefinition history, ShardedTable data, Label label, long rows, Settings settings) {
    var ties =
        new TiedTimes(
            history,
            FileHistory.Rules.of(history, settings, Map.of()),
            label,
            ROWS_SAMPLED / (double) rows);
    return Stream.of(data.slices().reduce(ties::sample, TiedTimes::merge))
        .anyMatch(TiedTimes::areCommon);
  }

  /**
   * For each key, a hash of each sampled row's key and time, then of its id, and last a bit for its
   * label.
   */
  private long[][] sample(ShardedTable.Slice slice) {
    int column = new ColumnNames(slice.table()).find(label.column());
    List<LongStream.Builder> byKey =
        history.keys().stream().map(key -> LongStream.builder()).toList();
    try (var rows =
        new FileHistory.Reading(history, rules, KeyedRow.PAST, null, null).open(slice)) {
      for (List<KeyedRow> row = rows.next(); row != null; row = rows.next()) {
        int outcome = label.read(rows.cell(column));
        for (KeyedRow keyed : row) {
          long hash = Hashes.mix(Hashes.of(keyed.value()) + keyed.event().time());
          if (outcome != Score.NO_LABEL && Hashes.share(hash, 0) < share) {
            long own = keyed.id() == null ? Hashes.mix(keyed.row()) : Hashes.of(keyed.id());
            byKey
                .get(keyed.key())
                .add((hash << OWN_BITS) | ((own >>> (Long.SIZE - OWN_BITS)) & ~1L) | outcome);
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

  private static boolean areCommon(long[] sampled) {
    Arrays.sort(sampled);
    long[] hashes =
        IntStream.range(0, sampled.length)
            .filter(i -> i == 0 || sampled[i] >> 1 != sampled[i - 1] >> 1)
            .mapToLong(i -> sampled[i])
            .toArray();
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
    return first >= 0
        && first + 1 < sorted.length
        && sorted[first] >> OWN_BITS == sorted[first + 1] >> OWN_BITS;
  }
}
