package io.leafcast.trainer.internal.dataset;

import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.math.Hashes;
import io.leafcast.trainer.internal.examples.Example;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A seeded, stratified order of the units that are split: rows, or groups of rows. The units that
 * have the rarer label are one stratum, and all others are the second. Each stratum is ranked by a
 * hash, so that every range of ranks holds its fair share of both, however the rows are sorted or
 * sharded.
 *
 * @param rare the sorted hashes of the first stratum, or null where it is too large to need ranks
 * @param common the same for the second
 */
record Strata(double @Nullable [] rare, double @Nullable [] common, long seed)
    implements Serializable {
  /** Past this many units, their hashes are spread evenly enough by chance. */
  private static final int MOST_RANKED = 100_000;

  /** Collects the units that have each spelling of the label. Parts can be merged. */
  static final class Survey implements Serializable {
    private final Map<String, Set<Long>> units = new HashMap<>();

    void add(String label, long unit) {
      Set<Long> own = units.computeIfAbsent(label, spelling -> new HashSet<>());
      if (own.size() <= MOST_RANKED) {
        own.add(unit);
      }
    }

    Survey merge(Survey later) {
      later.units.forEach((label, own) -> own.forEach(unit -> add(label, unit)));
      return this;
    }

    Strata strata(Label label, long seed) {
      Set<Long> positive = withLabel(label, 1);
      Set<Long> negative = withLabel(label, 0);
      Set<Long> rare = positive.size() <= negative.size() ? positive : negative;
      Set<Long> common = positive.size() <= negative.size() ? negative : positive;
      if (common.size() <= MOST_RANKED) {
        common.removeAll(rare);
      }
      return new Strata(ranked(rare, seed), ranked(common, seed), seed);
    }

    private Set<Long> withLabel(Label label, int value) {
      return units.entrySet().stream()
          .filter(entry -> label.read(entry.getKey()) == value)
          .flatMap(entry -> entry.getValue().stream())
          .collect(Collectors.toCollection(HashSet::new));
    }

    private static double @Nullable [] ranked(Set<Long> units, long seed) {
      return units.size() > MOST_RANKED
          ? null
          : units.stream().mapToDouble(unit -> hash(unit, seed)).sorted().toArray();
    }
  }

  /** Reads the table, to rank other units than those of the first pass. */
  static Strata of(ShardedTable data, int labels, SplitUnits units, Label label, long seed) {
    ShardedTable.RowStep<Survey> add =
        (survey, row, index) -> survey.add(row.cell(labels), units.of(row, index));
    return data.scan(slice -> new Survey(), add, Survey::merge).strata(label, seed);
  }

  /** Returns {@link Example#TEST} for a held-out unit, and otherwise its fold position. */
  double position(long unit, double testShare) {
    double hash = hash(unit, seed);
    boolean isRare = rare != null && Arrays.binarySearch(rare, hash) >= 0;
    double[] stratum = isRare ? rare : common;
    if (stratum == null || rare == null) {
      return hash < testShare ? Example.TEST : (hash - testShare) / (1 - testShare);
    }
    // Training needs each label twice. The other stratum makes up the rest of the share.
    long heldRare = Math.max(0, Math.min(rare.length - 2, Math.round(testShare * rare.length)));
    long held =
        isRare
            ? heldRare
            : Math.max(
                0,
                Math.min(
                    stratum.length - 2,
                    (long) (testShare * (rare.length + stratum.length) + 1e-6) - heldRare));
    int rank = Arrays.binarySearch(stratum, hash);
    return rank < held ? Example.TEST : (rank - held + 0.5) / (stratum.length - held);
  }

  /** Small salts are taken by other choices that are made for each row. */
  private static double hash(long unit, long seed) {
    return Hashes.share(unit, Hashes.mix(seed + 1));
  }
}
