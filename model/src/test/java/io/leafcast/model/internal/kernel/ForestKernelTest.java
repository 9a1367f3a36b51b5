package io.leafcast.model.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.PlainWalk;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.definition.RandomModels;
import io.leafcast.model.internal.definition.SlotTypes;
import io.leafcast.model.internal.definition.Term;
import io.leafcast.model.internal.definition.Thresholds;
import io.leafcast.model.internal.definition.Tree;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntSupplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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

  @Property(tries = 150, seed = "3")
  void aBlockGivesTheBitsOfItsRowsAlone(@ForAll long seed) {
    var random = new SplittableRandom(seed);
    ModelDefinition model =
        random.nextBoolean()
            ? RandomModels.rich(seed, 1 + random.nextInt(60), random.nextInt(9))
            : ofFloats(RandomModels.of(seed, 30, 8));
    var compiled = new CompiledModel(model);
    BlockScorer blocks = compiled.newBlockScorer();
    double[][] rows =
        Stream.generate(() -> nearThresholds(model, random))
            .limit(1 + random.nextInt(blocks.capacity()))
            .toArray(double[][]::new);

    double[][] earlier =
        Stream.generate(() -> slots(model, random))
            .limit(blocks.capacity())
            .toArray(double[][]::new);

    blocks.walkTogether(compiled.blockForest(), earlier, earlier.length);
    blocks.scored(0, earlier[0], null, 0).treeMargin();
    blocks.walkTogether(compiled.blockForest(), rows, rows.length);

    RowScorer scalar = compiled.newScorer();
    for (int row = 0; row < rows.length; row++) {
      scalar.score(rows[row]);
      RowScorer scored = blocks.scored(row, rows[row], null, 0);
      assertThat(scored.leaves())
          .isEqualTo(PlainWalk.leaves(model.forest(), rows[row]))
          .isEqualTo(scalar.leaves());
      assertThat(scored.margin()).isEqualTo(scalar.margin());
      assertThat(scored.treeProbability()).isEqualTo(scalar.treeProbability());
    }
  }

  @Property(tries = 200, seed = "4")
  void aRankersTableAgreesWithItsSearch(@ForAll long seed) {
    var random = new SplittableRandom(seed);
    double[] thresholds =
        DoubleStream.generate(
                () -> (random.nextBoolean() ? 1 : -1) * RandomModels.number(random) + 0.0)
            .limit(random.nextInt(600))
            .filter(Double::isFinite)
            .sorted()
            .distinct()
            .toArray();
    var ranker = new ThresholdIndex(thresholds, seed % 8 != 0);
    double[][] rows =
        DoubleStream.concat(
                DoubleStream.of(thresholds), DoubleStream.of(0, Double.MAX_VALUE, Double.NaN))
            .flatMap(
                on ->
                    DoubleStream.of(on, -on, Math.nextDown(on), Math.nextUp(on), -Math.nextUp(on)))
            .mapToObj(value -> new double[] {value})
            .toArray(double[][]::new);
    var ranks = new int[rows.length];

    ranker.rank(rows, 0, rows.length, ranks);

    int[] expected =
        Stream.of(rows)
            .mapToInt(
                row ->
                    Double.isNaN(row[0])
                        ? ranker.ofMissing()
                        : (int) DoubleStream.of(thresholds).filter(edge -> edge < row[0]).count())
            .toArray();
    assertThat(IntStream.of(ranks).map(rank -> Math.min(rank, ranker.ofMissing())).toArray())
        .isEqualTo(expected);
    assertThat(
            Stream.of(rows)
                .mapToInt(row -> Math.min(ranker.quickRank(row[0]), ranker.ofMissing()))
                .toArray())
        .isEqualTo(expected);
  }

  @Test
  void aForestOfTooManyKeysForItsTreesTakesThePlainWalk() {
    int width = 40_000;
    var tree = new Tree.Builder();
    var random = new SplittableRandom(5);
    var next = new int[1];
    growComplete(tree, 16, () -> next[0]++ % width);
    var forest = new Forest(0, List.of(tree.build()));
    var slots = new SlotTypes(new int[width], width);
    var oneHot = new int[1];
    double[] row = random.doubles(width).toArray();

    new ForestKernel(forest, slots).newWalker().walk(row, oneHot);

    assertThat(oneHot).isEqualTo(PlainWalk.leaves(forest, row));
    assertThat(BlockForest.of(forest, slots)).isNull();
  }

  @Test
  void aBlockFindsEachOf256LeavesOfFullAndLopsidedTrees() {
    var lopsided = new Tree.Builder();
    for (int leaf = 0; leaf < 255; leaf++) {
      lopsided.atMost(0, leaf, false, 0, 0).leaf(0, 0);
    }
    var full = new Tree.Builder();
    growOver(full, 0, 256);
    List<Tree> both = List.of(lopsided.leaf(0, 0).build(), full.build());
    var forest = new Forest(0, IntStream.range(0, 9).mapToObj(tree -> both.get(tree % 2)).toList());
    BlockForest.Walker walker = BlockForest.of(forest, new SlotTypes(new int[1], 1)).newWalker();

    for (int first = 0; first < 256; first += BlockForest.ROWS) {
      walker.walk(
          IntStream.range(first, 256)
              .mapToObj(leaf -> new double[] {leaf})
              .toArray(double[][]::new),
          BlockForest.ROWS);

      for (int row = 0; row < BlockForest.ROWS; row++) {
        for (long leaves : walker.leaves[row / 8]) {
          assertThat(leaves >>> 8 * (row % 8) & 0xff).isEqualTo(first + row);
        }
      }
    }
  }

  @Test
  void aLearntVersionSharesItsParentsLayoutAndKeepsItsOwnWeights() {
    ModelDefinition parent = RandomModels.rich(7, 20, 5);
    ModelDefinition learnt =
        new ModelDefinition(
            parent.features(),
            parent.forest(),
            parent.linear().withBias(parent.linear().bias() + 1),
            parent.label(),
            0.5,
            Provenance.UNKNOWN);
    var first = new CompiledModel(parent);
    var shared = new CompiledModel(learnt, first);
    RowScorer scorer = shared.newScorer();
    RowScorer alone = new CompiledModel(learnt).newScorer();
    double[] slots = slots(parent, new SplittableRandom(7));

    scorer.score(slots);
    alone.score(slots);

    assertThat(scorer.margin()).isEqualTo(alone.margin());
    assertThat(shared.kernel).isSameAs(first.kernel);
    assertThat(shared.blockForest()).isSameAs(first.blockForest());
    assertThat(new CompiledModel(RandomModels.rich(8, 20, 5), first).kernel)
        .isNotSameAs(first.kernel);
  }

  @Test
  void walksTheDeepestLopsidedTreeAllowed() {
    var tree = new Tree.Builder();
    for (int level = 0; level < Tree.MAX_DEPTH; level++) {
      tree.atMost(0, level, false, 0, 0).leaf(0, 0);
    }
    var forest = new Forest(0, List.of(tree.leaf(0, 0).build()));
    var oneHot = new int[1];

    new ForestKernel(forest, new SlotTypes(new int[1], 1))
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

  private static void growOver(Tree.Builder tree, int from, int to) {
    if (to - from == 1) {
      tree.leaf(0, 0);
    } else {
      int middle = (from + to) / 2;
      tree.atMost(0, middle - 1, true, 0, 0);
      growOver(tree, from, middle);
      growOver(tree, middle, to);
    }
  }

  private static void growComplete(Tree.Builder tree, int depth, IntSupplier slot) {
    if (depth == 0) {
      tree.leaf(0, 0);
    } else {
      tree.atMost(slot.getAsInt(), 0.5, true, 0, 0);
      growComplete(tree, depth - 1, slot);
      growComplete(tree, depth - 1, slot);
    }
  }

  /**
   * With the thresholds that XGBoost's would be, and for half the models none but numeric splits.
   */
  private static ModelDefinition ofFloats(ModelDefinition model) {
    boolean numbersOnly = model.forest().leafCount() % 2 == 0;
    var trees = new ArrayList<Tree>();
    for (Tree tree : model.forest().trees()) {
      var copy = new Tree.Builder();
      for (int node = 0; node < tree.size(); node++) {
        if (tree.isLeaf(node)) {
          copy.leaf(tree.value(node), 1);
        } else if (tree.kind(node) == Tree.Kind.AT_MOST) {
          double threshold = tree.threshold(node);
          copy.atMost(
              tree.slot(node),
              Double.isInfinite(threshold)
                  ? threshold
                  : Thresholds.fromFloatLessThan(Math.max(-Float.MAX_VALUE, (float) threshold)),
              tree.missingLeft(node),
              0,
              1);
        } else if (numbersOnly) {
          copy.atMost(0, Thresholds.fromFloatLessThan(node / 100f), true, 0, 1);
        } else {
          copy.splitLike(tree, node, tree.slot(node));
        }
      }
      trees.add(copy.build());
    }
    return new ModelDefinition(
        model.features(), new Forest(0, trees), model.linear(), null, 0.5, Provenance.UNKNOWN);
  }

  /** A row with several of its numbers on or beside a threshold. */
  private static double[] nearThresholds(ModelDefinition model, SplittableRandom random) {
    double[] slots = slots(model, random);
    for (Tree tree : model.forest().trees()) {
      int node = random.nextInt(Math.min(3, tree.size()));
      if (tree.kind(node) == Tree.Kind.AT_MOST && random.nextBoolean()) {
        double on = tree.threshold(node);
        slots[tree.slot(node)] =
            new double[] {on, Math.nextDown(on), Math.nextUp(on)}[random.nextInt(3)];
      }
    }
    return slots;
  }
}
