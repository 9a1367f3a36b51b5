package io.leafcast.trainer.internal.training;

import io.leafcast.data.internal.shards.Shards;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Provenance.Distribution;
import io.leafcast.model.internal.definition.Term;
import io.leafcast.trainer.internal.examples.Example;
import io.leafcast.trainer.internal.examples.Examples;
import io.leafcast.trainer.internal.examples.NumberSummary;
import io.leafcast.trainer.internal.features.FeaturePlan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The distributions of scores, leaves and columns over the training rows, and the mean contribution
 * of each term. They are used to explain scores and to detect drift. Negative rows are weighted up
 * to undo downsampling.
 */
record TrainingDistributions(
    Distribution scores,
    double[] leafShares,
    Map<String, Distribution> columns,
    double[] termMeans) {
  private static final int ROWS = 100_000;
  private static final int ROWS_FOR_EDGES = 10_000;
  private static final int BINS = 10;
  private static final int MAX_SEPARATE_CODES = 32;

  static TrainingDistributions of(
      ModelDefinition model, FeaturePlan plan, Examples training, double negativeRate) {
    List<Distribution> bins = bins(model, plan, training.atMost(ROWS_FOR_EDGES));
    double[][] sums =
        training
            .atMost(ROWS)
            .shards()
            .reduce(
                rows -> sums(model, plan, rows, bins, negativeRate),
                (first, later) -> {
                  Arrays.setAll(first, i -> Shards.add(first[i], later[i]));
                  return first;
                });

    double total = Arrays.stream(sums[0]).sum();
    Stream.of(sums).forEach(each -> Arrays.setAll(each, i -> each[i] / total));
    var columns = new HashMap<String, Distribution>();
    for (int i = 1; i < bins.size(); i++) {
      columns.put(model.features().columns().get(i - 1).name(), filled(bins.get(i), sums[i]));
    }
    return new TrainingDistributions(
        filled(bins.get(0), sums[0]), sums[bins.size()], columns, sums[bins.size() + 1]);
  }

  /**
   * Returns empty histograms: of the probability, and then of each column unless the rows are
   * sparse. A category has a bin for each of its most frequent codes, and one for the rest.
   */
  private static List<Distribution> bins(ModelDefinition model, FeaturePlan plan, Examples sample) {
    double[] probabilities = plan.gather(model, sample, (row, scorer) -> scorer.probability());
    var bins = new ArrayList<>(List.of(deciles(NumberSummary.of(probabilities))));
    int[] columns = IntStream.range(0, plan.sparse() ? 0 : plan.absent().length).toArray();
    List<NumberSummary> summaries = NumberSummary.of(sample, plan.absent(), columns);
    for (int column : columns) {
      int codes =
          Math.min(model.features().columns().get(column).cardinality(), MAX_SEPARATE_CODES + 1);
      bins.add(
          codes == 0
              ? deciles(summaries.get(column))
              : new Distribution(new double[0], new double[codes], 0));
    }
    return bins;
  }

  private static Distribution deciles(NumberSummary numbers) {
    double[] edges = numbers.edges(BINS);
    return new Distribution(edges, new double[edges.length + 1], 0);
  }

  /** The last of the shares is that of missing values. */
  private static Distribution filled(Distribution empty, double[] shares) {
    int missing = shares.length - 1;
    return new Distribution(empty.edges(), Arrays.copyOf(shares, missing), shares[missing]);
  }

  /**
   * Returns the row counts of each histogram, then the row counts of the leaves, then each term's
   * summed contribution.
   */
  private static double[][] sums(
      ModelDefinition model,
      FeaturePlan plan,
      List<Example> rows,
      List<Distribution> bins,
      double negativeRate) {
    List<Term> terms = model.linear().terms();
    double[][] sums =
        IntStream.concat(
                bins.stream().mapToInt(each -> each.shares().length + 1),
                IntStream.of(model.forest().leafCount(), terms.size()))
            .mapToObj(double[]::new)
            .toArray(double[][]::new);
    // A sparse row adds only to the terms of the columns that it has.
    var termOfColumn = new HashMap<Integer, Integer>();
    int[] always =
        IntStream.range(0, terms.size())
            .filter(
                i ->
                    !plan.sparse()
                        || terms.get(i).slot() >= plan.absent().length
                        || terms.get(i).contribution(plan.absent()[terms.get(i).slot()]) != 0
                        || termOfColumn.putIfAbsent(terms.get(i).slot(), i) != null)
            .toArray();
    plan.score(
        model,
        rows,
        false,
        (row, slots, scorer) -> {
          double times = row.positive() ? 1 : 1 / negativeRate;
          for (int i = 0; i < bins.size(); i++) {
            sums[i][bins.get(i).bin(i == 0 ? scorer.probability() : slots[i - 1])] += times;
          }
          for (int leaf : scorer.oneHot()) {
            sums[bins.size()][leaf] += times;
          }
          int[] present = row.columns();
          IntStream own =
              present == null
                  ? IntStream.empty()
                  : IntStream.of(present)
                      .map(column -> termOfColumn.getOrDefault(column, -1))
                      .filter(term -> term >= 0);
          IntStream.concat(IntStream.of(always), own)
              .forEach(
                  term ->
                      sums[bins.size() + 1][term] +=
                          times * terms.get(term).contribution(slots[terms.get(term).slot()]));
        });
    return sums;
  }
}
