package io.leafcast.report.internal.evaluation;

import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.features.FeatureRow;
import java.util.Arrays;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.Set;
import java.util.stream.LongStream;

/**
 * Finds how many of the rows that a model is measured on are those that it was fitted on.
 *
 * <p>The share is estimated from a sample, so a very small part of a large training file can go
 * unnoticed. Where fresh rows repeat the training rows anyway, only the whole file is recognised.
 */
final class TrainingOverlap {
  /** A smaller share of training rows hardly flatters a model. */
  private static final double SUBSTANTIAL = 0.1;

  /** By how many standard deviations the matches must pass those that chance gives. */
  private static final double BEYOND_CHANCE = 4;

  private static final int FEWEST_MATCHES = 3;

  private final Provenance provenance;
  private final long[] stored;
  private final long largestRank;
  private final RowHashes hashes;
  private final Set<Long> inRange = new HashSet<>();
  private long sum;
  private long rows;

  TrainingOverlap(ModelDefinition model) {
    provenance = model.provenance();
    stored = provenance.fittedRows();
    hashes = new RowHashes(model.features());
    largestRank =
        stored.length < FittedRows.FIRST_HASH + FittedRows.SIZE
            ? Long.MAX_VALUE
            : stored[stored.length - 1];
  }

  /** Any thread may call it. A model with no sample has only its data fingerprint. */
  long hash(FeatureRow row) {
    return hasSample() ? hashes.of(hashes.copy(row)) : hashes.exact(hashes.copy(row));
  }

  void add(long hash) {
    sum += hash;
    rows++;
    if (hasSample() && FittedRows.rank(hash) <= largestRank) {
      inRange.add(FittedRows.rank(hash));
    }
  }

  /** The share of training rows, which is 0 unless it is substantial and beyond chance. */
  double share() {
    if (!hasSample()) {
      return provenance.dataFingerprint().equals(HexFormat.of().toHexDigits(sum)) ? 1 : 0;
    }
    if (sum == stored[FittedRows.SUM]) {
      return 1;
    }
    if (sum == stored[FittedRows.SUM_WITH_TEST_ROWS]) {
      return 1 - (double) provenance.rows().getOrDefault("test", 0L) / (double) rows;
    }
    double matches = (double) inRange.stream().filter(this::isStored).count();
    double trials = (double) inRange.stream().filter(rank -> !isStored(rank | 1)).count();
    double chance = Double.longBitsToDouble(stored[FittedRows.CHANCE]);
    double excess = matches - trials * chance;
    // The chance is itself an estimate, from the stored rows and from the few that are there twice.
    double variance = trials * chance * (1 - chance) * (1 + 2 * trials / storedOnce());
    double share = excess / (trials * (1 - chance));
    return excess >= FEWEST_MATCHES
            && excess > BEYOND_CHANCE * Math.sqrt(variance)
            && share >= SUBSTANTIAL
        ? share
        : 0;
  }

  private double storedOnce() {
    return (double)
        Math.max(
            1,
            LongStream.of(stored)
                .skip(FittedRows.FIRST_HASH)
                .filter(rank -> rank % 2 == 0)
                .count());
  }

  private boolean hasSample() {
    return stored.length > FittedRows.FIRST_HASH;
  }

  private boolean isStored(long rank) {
    return Arrays.binarySearch(stored, FittedRows.FIRST_HASH, stored.length, rank) >= 0;
  }
}
