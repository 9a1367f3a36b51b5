package io.leafcast.monitor.internal.windows;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.definition.Tree;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.model.internal.kernel.CompiledModel;
import io.leafcast.monitor.internal.pooled.Stability;
import io.leafcast.monitor.internal.state.WindowSummary;
import io.leafcast.schemas.internal.event.FlatFields;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Counts one version's rows in the bins of its training distributions, and compares the two. It
 * also counts each column's missing and unseen values.
 */
final class Drift {
  /** Keeps a Metrics record of a very wide model within its topic's size limit. */
  private static final int MOST_COLUMNS = 1000;

  private final ModelDefinition model;
  private final Provenance training;
  private final int[] leafOffsets;
  private final int[] leafCounts;
  private final FeatureRow row;
  private final List<Column> columns;
  private final List<Binned> binned = new ArrayList<>();
  private final int[] fields;

  /** A column with the bins from training, and the name of its counts in a summary. */
  private record Binned(int column, String key, Provenance.Distribution bins) {}

  Drift(CompiledModel compiled) {
    model = compiled.definition();
    training = model.provenance();
    leafOffsets = model.forest().leafOffsets();
    leafCounts = model.forest().trees().stream().mapToInt(Tree::leafCount).toArray();
    row = compiled.newRow(null);
    columns = model.features().columns();
    for (int index = 0; index < columns.size(); index++) {
      Column column = columns.get(index);
      Provenance.Distribution bins = training.columns().get(column.name());
      // One window has one hour and one day, and a tag is too rare to judge in it.
      if (bins != null
          && hasBins(bins)
          && !(column instanceof Column.Time
              || column instanceof Column.TimePart
              || column instanceof Column.Tag)) {
        binned.add(new Binned(index, WindowSummary.COLUMN + column.name(), bins));
      }
    }
    fields =
        IntStream.range(0, columns.size())
            .filter(column -> !(columns.get(column) instanceof Column.Derived))
            .limit(MOST_COLUMNS)
            .toArray();
  }

  void count(double probability, int[] leaves, @Nullable FlatFields features, WindowSummary into) {
    Provenance.Distribution scores = training.scores();
    if (scores != null && hasBins(scores)) {
      into.counts(WindowSummary.SCORE, scores.shares().length + 1)[scores.bin(probability)]++;
    }
    if (training.leafShares().length > 0 && fits(leaves)) {
      double[] counts = into.counts(WindowSummary.LEAVES, training.leafShares().length);
      for (int tree = 0; tree < leaves.length; tree++) {
        counts[leafOffsets[tree] + leaves[tree]]++;
      }
    }
    if (features != null && row.tryToRead(features)) {
      countColumns(into);
    }
  }

  /** Writes the drift and the shares of missing and unseen values into a Metrics record. */
  void describe(WindowSummary summary, ObjectNode json) {
    ObjectNode drift = json.withObjectProperty("drift");
    double[] scores = summary.sums.get(WindowSummary.SCORE);
    if (scores != null) {
      drift.put("score", Stability.index(scores, requireNonNull(training.scores()).allShares()));
      addAll(scores, drift.putArray("scoreCounts"));
    }
    double[] leaves = summary.sums.get(WindowSummary.LEAVES);
    if (leaves != null) {
      drift.put(
          "leaves",
          IntStream.range(0, leafOffsets.length)
              .mapToDouble(
                  tree ->
                      Stability.index(ofTree(leaves, tree), ofTree(training.leafShares(), tree)))
              .average()
              .orElse(0));
    }
    for (Binned column : binned) {
      double[] counts = summary.sums.get(column.key());
      String name = columns.get(column.column()).name();
      if (counts != null) {
        drift
            .withObjectProperty("features")
            .put(name, Stability.index(counts, column.bins().allShares()));
        if (drift.path("featureCounts").size() < MOST_COLUMNS) {
          addAll(counts, drift.withObjectProperty("featureCounts").putArray(name));
        }
      }
    }
    double rows = summary.totals()[WindowSummary.WITH_FEATURES];
    for (String kind : List.of(WindowSummary.MISSING, WindowSummary.UNSEEN)) {
      double[] counts = summary.sums.getOrDefault(kind, new double[0]);
      for (int field = 0; field < counts.length; field++) {
        json.withObjectProperty(kind).put(columns.get(fields[field]).name(), counts[field] / rows);
      }
    }
  }

  private void countColumns(WindowSummary into) {
    double[] slots = row.slots();
    for (Binned column : binned) {
      into.counts(column.key(), column.bins().shares().length + 1)[
          column.bins().bin(slots[column.column()])]++;
    }
    into.totals()[WindowSummary.WITH_FEATURES]++;
    double[] missing = into.counts(WindowSummary.MISSING, fields.length);
    double[] unseen = into.counts(WindowSummary.UNSEEN, fields.length);
    for (int field = 0; field < fields.length; field++) {
      if (row.isUnseen(fields[field])) {
        unseen[field]++;
      } else if (Double.isNaN(slots[fields[field]])) {
        missing[field]++;
      }
    }
  }

  private boolean fits(int[] leaves) {
    boolean fits = leaves.length == leafCounts.length;
    for (int tree = 0; fits && tree < leaves.length; tree++) {
      fits = leaves[tree] >= 0 && leaves[tree] < leafCounts[tree];
    }
    return fits;
  }

  private double[] ofTree(double[] byLeaf, int tree) {
    return Arrays.copyOfRange(byLeaf, leafOffsets[tree], leafOffsets[tree] + leafCounts[tree]);
  }

  private static boolean hasBins(Provenance.Distribution seen) {
    return seen.shares().length > seen.edges().length;
  }

  private static void addAll(double[] counts, ArrayNode into) {
    Arrays.stream(counts).forEach(count -> into.add((long) count));
  }
}
