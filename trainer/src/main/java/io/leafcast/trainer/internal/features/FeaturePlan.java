package io.leafcast.trainer.internal.features;

import io.leafcast.data.internal.shards.Shards;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.definition.Transform;
import io.leafcast.model.internal.definition.UnusedTransforms;
import io.leafcast.model.internal.kernel.BlockScorer;
import io.leafcast.model.internal.kernel.CompiledModel;
import io.leafcast.model.internal.kernel.RowScorer;
import io.leafcast.trainer.internal.examples.Example;
import io.leafcast.trainer.internal.examples.Examples;
import io.leafcast.trainer.internal.examples.RowRanges;
import io.leafcast.trainer.internal.examples.SlotBuffer;
import java.io.Serializable;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The transforms fitted to the training rows, and the slots that the trees and the linear layer
 * read.
 *
 * @param absent each column's value in a row that lacks the column
 * @param treeSlots the slot behind each of the booster's features
 * @param sparse whether most of the trees' inputs are missing in most rows
 * @param encoding the encodings of the rows that the plan was fitted on, if any feature has one
 */
public record FeaturePlan(
    Features features,
    double[] absent,
    int[] treeSlots,
    boolean sparse,
    List<LinearInput> linear,
    @Nullable TargetEncoding encoding)
    implements Serializable {
  public SlotBuffer newBuffer() {
    return new SlotBuffer(absent, features.slotCount());
  }

  /**
   * Returns all slots of a row. A row that the plan was fitted on gets its out-of-fold target
   * encodings, and any other row gets those of the served model.
   */
  public double[] slots(Example row, boolean fittedOn, SlotBuffer buffer) {
    return slots(row, fittedOn, buffer, features.transforms());
  }

  private double[] slots(
      Example row, boolean fittedOn, SlotBuffer buffer, List<Transform> transforms) {
    double[] slots = buffer.derived(row, transforms);
    if (fittedOn && encoding != null) {
      encoding.encode(row, slots, transforms);
    }
    return slots;
  }

  /** Returns a model that is only for scoring, with no label and no provenance. */
  public ModelDefinition model(Forest forest, LinearLayer layer) {
    return UnusedTransforms.remove(withAllSlots(forest, layer));
  }

  /** The same for the trees alone. */
  public ModelDefinition model(Forest forest) {
    return model(forest, LinearLayer.of(forest));
  }

  /** Such a model can also score the rows that the target encodings were computed from. */
  public ModelDefinition withAllSlots(Forest forest, LinearLayer layer) {
    return new ModelDefinition(features, forest, layer, null, 0.5, Provenance.UNKNOWN);
  }

  /** Gathers a number for each row into this JVM, from the score that the served model gives it. */
  public double[] gather(ModelDefinition model, Examples rows, Figure figure) {
    return rows.shards()
        .reduce(
            shard -> {
              var compiled = new CompiledModel(model);
              var found = new double[shard.size()];
              RowRanges.forEach(
                  shard.size(),
                  (from, to) -> {
                    var next = new int[] {from};
                    score(
                        compiled,
                        shard.subList(from, to),
                        false,
                        (row, slots, scorer) -> found[next[0]++] = figure.of(row, scorer));
                  });
              return found;
            },
            Shards::joined);
  }

  /** Scores examples. Those that the plan was {@code fittedOn} need {@link #withAllSlots}. */
  public void score(ModelDefinition model, List<Example> rows, boolean fittedOn, Scored each) {
    score(new CompiledModel(model), rows, fittedOn, each);
  }

  /** The same with a model that several threads share. */
  public void score(CompiledModel model, List<Example> rows, boolean fittedOn, Scored each) {
    Features used = model.definition().features();
    BlockScorer scorer = model.newBlockScorer();
    var block = new double[Math.min(rows.size(), scorer.capacity())][];
    List<SlotBuffer> buffers =
        Stream.generate(() -> new SlotBuffer(absent, used.slotCount()))
            .limit(block.length)
            .toList();
    for (int first = 0; first < rows.size(); first += block.length) {
      List<Example> own = rows.subList(first, Math.min(rows.size(), first + block.length));
      for (int row = 0; row < own.size(); row++) {
        block[row] = slots(own.get(row), fittedOn, buffers.get(row), used.transforms());
      }
      scorer.walk(block, own.size());
      for (int row = 0; row < own.size(); row++) {
        int[] columns = own.get(row).columns();
        each.accept(
            own.get(row),
            block[row],
            scorer.scored(row, block[row], columns, columns == null ? 0 : columns.length));
      }
    }
  }

  /** A number made of a scored row. */
  public interface Figure extends Serializable {
    double of(Example row, RowScorer scorer);
  }

  /** Receives each scored row. */
  public interface Scored {
    void accept(Example row, double[] slots, RowScorer scorer);
  }

  /** Returns the plan with further transforms, which nothing reads yet. */
  public FeaturePlan plus(List<Transform> more) {
    return new FeaturePlan(
        features.withTransforms(
            Stream.concat(features.transforms().stream(), more.stream()).toList()),
        absent,
        treeSlots,
        sparse,
        linear,
        encoding);
  }

  /** Returns the plan with further transforms, and with those of all slots that the trees keep. */
  public FeaturePlan plusForTrees(List<Transform> more, IntPredicate isKept) {
    int first = features.slotCount();
    int[] slots =
        IntStream.concat(IntStream.of(treeSlots), IntStream.range(first, first + more.size()))
            .filter(isKept)
            .toArray();
    return new FeaturePlan(plus(more).features, absent, slots, sparse, linear, encoding);
  }

  FeaturePlan with(List<LinearInput> inputs, @Nullable TargetEncoding encodings) {
    return new FeaturePlan(features, absent, treeSlots, sparse, inputs, encodings);
  }

  /** Returns what gives a row's slots, and spares the transforms if only columns are wanted. */
  Function<Example, double[]> readerOf(int[] wanted) {
    SlotBuffer buffer = newBuffer();
    return IntStream.of(wanted).anyMatch(slot -> slot >= absent.length)
        ? row -> slots(row, false, buffer)
        : buffer::columns;
  }
}
