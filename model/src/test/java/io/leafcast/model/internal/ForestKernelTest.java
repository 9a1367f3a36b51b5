package io.leafcast.model.internal;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class ForestKernelTest {
  @Property(tries = 150, seed = "1")
  void findsTheLeavesAndMarginsOfThePlainWalk(@ForAll long seed) {
    var random = new SplittableRandom(seed);
    ModelDefinition model = RandomModels.of(seed, random.nextInt(40), random.nextInt(8));
    RowScorer scorer = new CompiledModel(model).newScorer();
    int[] offsets = model.forest().leafOffsets();
    double[] values = model.forest().leafValues();
    for (int row = 0; row < 30; row++) {
      double[] slots = slots(model, random);
      scorer.score(slots);

      int[] leaves = PlainWalk.leaves(model.forest(), slots);
      double margin = model.linear().bias();
      double treeMargin = model.forest().baseMargin();
      for (int tree = 0; tree < leaves.length; tree++) {
        margin += model.linear().leafWeights()[offsets[tree] + leaves[tree]];
        treeMargin += values[offsets[tree] + leaves[tree]];
      }
      for (Term term : model.linear().terms()) {
        margin += term.contribution(slots[term.slot()]);
      }
      assertThat(scorer.leaves()).isEqualTo(leaves);
      assertThat(scorer.margin()).isFinite().isEqualTo(margin);
      assertThat(scorer.treeMargin()).isEqualTo(treeMargin);
    }
  }

  @Property(tries = 30, seed = "2")
  void agreesOnJustBelowAndJustAboveEveryThreshold(@ForAll long seed) {
    var random = new SplittableRandom(seed);
    ModelDefinition model = RandomModels.small(seed);
    RowScorer scorer = new CompiledModel(model).newScorer();
    for (Tree tree : model.forest().trees()) {
      for (int node = 0; node < tree.size(); node++) {
        if (tree.kind(node) == Tree.Kind.AT_MOST) {
          double on = tree.threshold(node);
          for (double value : new double[] {on, -on, Math.nextDown(on), Math.nextUp(on)}) {
            double[] slots = slots(model, random);
            slots[tree.slot(node)] = value;
            scorer.score(slots);
            assertThat(scorer.leaves()).isEqualTo(PlainWalk.leaves(model.forest(), slots));
          }
        }
      }
    }
  }

  @Test
  void walksTheDeepestLopsidedTreeAllowed() {
    var tree = new Tree.Builder();
    for (int level = 0; level < Tree.MAX_DEPTH; level++) {
      tree.atMost(0, level, false, 0, 0).leaf(0, 0);
    }
    var forest = new Forest(0, List.of(tree.leaf(0, 0).build()));
    var oneHot = new int[1];

    new ForestKernel(forest, new Slots(new int[1], 1))
        .newWalker()
        .walk(new double[] {7776.5}, oneHot);

    assertThat(oneHot).containsExactly(7777);
  }

  @Test
  void allocatesNothingForARow() {
    ModelDefinition model = RandomModels.of(3, 50, 6);
    RowScorer scorer = new CompiledModel(model).newScorer();
    double[] slots = slots(model, new SplittableRandom(3));
    var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    int rows = 20_000;
    scorer.score(slots);

    long before = threads.getCurrentThreadAllocatedBytes();
    for (int row = 0; row < rows; row++) {
      model.features().derive(slots);
      scorer.score(slots);
    }

    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(rows);
  }

  private static double[] slots(ModelDefinition model, SplittableRandom random) {
    var slots = new double[model.features().slotCount()];
    List<Column> columns = model.features().columns();
    for (int column = 0; column < columns.size(); column++) {
      int cardinality = columns.get(column).cardinality();
      double sign = random.nextBoolean() ? 1 : -1;
      double value =
          cardinality > 0 ? random.nextInt(cardinality) : sign * RandomModels.number(random);
      slots[column] = random.nextInt(6) == 0 ? Double.NaN : value;
    }
    model.features().derive(slots);
    return slots;
  }
}
