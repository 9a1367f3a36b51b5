package io.leafcast.model.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Lays a forest out in the arrays that {@link ForestKernel} describes, level by level. */
final class NodeLayout {
  private static final int SIGN = 31;

  final List<SlotKeys> slotKeys = new ArrayList<>();
  final long[] tests;
  final int[] firstChildren;
  final int[] treesAtLevel;
  final int[] lanes;
  int keyCount = 1;

  private final List<Tree> trees;

  /** The test of each split, by tree and node. */
  private final long[][] splitTests;

  private record Split(int tree, int node) {}

  NodeLayout(Forest forest, Slots slots) {
    trees = forest.trees();
    int nodes = trees.stream().mapToInt(Tree::size).sum();
    tests = new long[nodes];
    firstChildren = new int[nodes];
    splitTests = trees.stream().map(tree -> new long[tree.size()]).toArray(long[][]::new);
    treesAtLevel = new int[trees.stream().mapToInt(Tree::depth).max().orElse(0)];
    lanes = new int[trees.size()];
    orderByDepth();
    splitsBySlot()
        .forEach(
            (slot, splits) -> {
              if (slots.cardinality(slot) == 0) {
                addRanks(slot, splits);
              } else {
                addMemberships(slot, slots.cardinality(slot), splits);
              }
            });
    place(forest.leafOffsets());
  }

  /** Fills the node arrays breadth first, so that the two children of a split are neighbours. */
  private void place(int[] leafOffsets) {
    var treeAt = new int[tests.length];
    var nodeAt = new int[tests.length];
    for (int tree = 0; tree < lanes.length; tree++) {
      treeAt[lanes[tree]] = tree;
    }
    int free = lanes.length;
    for (int place = 0; place < tests.length; place++) {
      int index = treeAt[place];
      int node = nodeAt[place];
      Tree tree = trees.get(index);
      if (tree.isLeaf(node)) {
        tests[place] = ForestKernel.test(0, leafOffsets[index] + tree.leafNumber(node), SIGN);
        firstChildren[place] = place;
      } else {
        tests[place] = splitTests[index][node];
        firstChildren[place] = free;
        boolean leftFirst = tree.kind(node) != Tree.Kind.NOT_IN_SET;
        nodeAt[free] = leftFirst ? tree.left(node) : tree.right(node);
        nodeAt[free + 1] = leftFirst ? tree.right(node) : tree.left(node);
        treeAt[free++] = index;
        treeAt[free++] = index;
      }
    }
  }

  private void orderByDepth() {
    List<Integer> deepestFirst =
        IntStream.range(0, trees.size())
            .boxed()
            .sorted(Comparator.comparingInt(tree -> -trees.get(tree).depth()))
            .toList();
    for (int lane = 0; lane < lanes.length; lane++) {
      int tree = deepestFirst.get(lane);
      lanes[tree] = lane;
      Arrays.fill(treesAtLevel, 0, trees.get(tree).depth(), lane + 1);
    }
  }

  private Map<Integer, List<Split>> splitsBySlot() {
    var splits = new TreeMap<Integer, List<Split>>();
    for (int index = 0; index < trees.size(); index++) {
      Tree tree = trees.get(index);
      for (int node = 0; node < tree.size(); node++) {
        if (!tree.isLeaf(node)) {
          splits
              .computeIfAbsent(tree.slot(node), slot -> new ArrayList<>())
              .add(new Split(index, node));
        }
      }
    }
    return splits;
  }

  private void addRanks(int slot, List<Split> splits) {
    double[] thresholds =
        splits.stream()
            .mapToDouble(split -> trees.get(split.tree()).threshold(split.node()))
            .filter(Double::isFinite)
            .sorted()
            .distinct()
            .toArray();
    var ranks = new SlotKeys.Ranks(slot, keyCount, thresholds);
    for (Split split : splits) {
      Tree tree = trees.get(split.tree());
      int key = keyCount + (tree.missingLeft(split.node()) ? 0 : 1);
      int bound = ranks.rank(tree.threshold(split.node()));
      splitTests[split.tree()][split.node()] = ForestKernel.test(key, bound, SIGN);
    }
    slotKeys.add(ranks);
    keyCount += SlotKeys.Ranks.KEYS;
  }

  private void addMemberships(int slot, int cardinality, List<Split> splits) {
    var sets = new ArrayList<int[]>();
    for (Split split : splits) {
      Tree tree = trees.get(split.tree());
      int[] set = tree.codes(split.node());
      if (tree.missingLeft(split.node()) == (tree.kind(split.node()) == Tree.Kind.IN_SET)) {
        set = Arrays.copyOf(set, set.length + 1);
        set[set.length - 1] = cardinality;
      }
      splitTests[split.tree()][split.node()] =
          ForestKernel.test(keyCount + sets.size() / Integer.SIZE, -1, sets.size() % Integer.SIZE);
      sets.add(set);
    }
    var memberships = SlotKeys.Memberships.of(slot, keyCount, cardinality, sets);
    slotKeys.add(memberships);
    keyCount += memberships.keyCount();
  }
}
