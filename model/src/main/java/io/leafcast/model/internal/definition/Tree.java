package io.leafcast.model.internal.definition;

import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * One tree, as arrays over its nodes in preorder: a split's left child is the next node. The
 * builder derives the links from that order and never takes them as input, so a tree cannot have a
 * cycle or a dead node.
 *
 * <p>For example, the tree {@code x[0] <= 5 ? (x[1] <= 2 ? 0.1 : 0.2) : 0.3} is stored as:
 *
 * <pre>
 * node     0        1        2     3     4
 * kinds    AT_MOST  AT_MOST  LEAF  LEAF  LEAF
 * slots    0        1        -     -     -
 * numbers  5        2        0.1   0.2   0.3    a threshold, or a leaf's value
 * links    4        3        0     1     2      a right child, or a leaf's number
 * </pre>
 */
public final class Tree implements Serializable {
  private static final long serialVersionUID = 1;

  /** What a node does. */
  public enum Kind {
    LEAF,
    /** Left where the value is at most the threshold. */
    AT_MOST,
    /** Left where the code is one of the node's. */
    IN_SET,
    /** Left where the code is not one of the node's. */
    NOT_IN_SET
  }

  public static final int MAX_DEPTH = 10_000;

  private static final int[] NO_CODES = {};

  private Kind[] kinds = {};
  private int[] slots = {};
  private double[] numbers = {};
  private int[][] codes = {};
  private boolean[] missingLeft = {};
  private double[] gains = {};
  private double[] covers = {};

  /** A split's right child, or a leaf's number. */
  private int[] links = {};

  private int size;
  private int depth;

  private Tree() {}

  public int size() {
    return size;
  }

  public int leafCount() {
    return (size + 1) / 2;
  }

  /** The count of splits on the longest path. */
  public int depth() {
    return depth;
  }

  public Kind kind(int node) {
    return kinds[node];
  }

  public boolean isLeaf(int node) {
    return kinds[node] == Kind.LEAF;
  }

  public int left(int split) {
    return split + 1;
  }

  public int right(int split) {
    return links[split];
  }

  public int slot(int split) {
    return slots[split];
  }

  public double threshold(int split) {
    return numbers[split];
  }

  /** Returns the split's category codes in ascending order. Callers must not modify the array. */
  public int[] codes(int split) {
    return codes[split];
  }

  public boolean missingLeft(int split) {
    return missingLeft[split];
  }

  /** How much the split lowered the training loss; 0 where that is not known. */
  public double gain(int split) {
    return gains[split];
  }

  /** The training weight that reached the node, in the booster's unit; 0 where not known. */
  public double cover(int node) {
    return covers[node];
  }

  public int leafNumber(int leaf) {
    return links[leaf];
  }

  /** What the leaf adds to the trees' own margin. */
  public double value(int leaf) {
    return numbers[leaf];
  }

  public boolean goesLeft(int split, double value) {
    if (Double.isNaN(value)) {
      return missingLeft[split];
    }
    return kinds[split] == Kind.AT_MOST
        ? value <= numbers[split]
        : (Arrays.binarySearch(codes[split], (int) value) >= 0) == (kinds[split] == Kind.IN_SET);
  }

  /** The nodes that are no leaves, in preorder. */
  public IntStream splits() {
    return IntStream.range(0, size).filter(node -> !isLeaf(node));
  }

  /** The number of the row's leaf, by a plain walk. */
  public int leafOf(double[] row) {
    int node = 0;
    while (!isLeaf(node)) {
      node = goesLeft(node, row[slots[node]]) ? left(node) : right(node);
    }
    return leafNumber(node);
  }

  /** Returns a copy with its slots renumbered, and each leaf's value multiplied by a factor. */
  public Tree moved(IntUnaryOperator slot, double factor) {
    var copy = new Builder();
    for (int node = 0; node < size; node++) {
      if (isLeaf(node)) {
        copy.leaf(value(node) * factor, cover(node));
      } else {
        copy.splitLike(this, node, slot.applyAsInt(slot(node)));
      }
    }
    return copy.build();
  }

  void validate(SlotTypes available) {
    for (int node = 0; node < size; node++) {
      if (kinds[node] == Kind.AT_MOST) {
        available.requireNumber(slots[node]);
      } else if (kinds[node] != Kind.LEAF) {
        int cardinality = available.requireCategory(slots[node]);
        for (int code : codes[node]) {
          ModelChecks.require(code >= 0 && code < cardinality, "a split names an unknown category");
        }
      }
    }
  }

  private void resize(int capacity) {
    kinds = Arrays.copyOf(kinds, capacity);
    slots = Arrays.copyOf(slots, capacity);
    numbers = Arrays.copyOf(numbers, capacity);
    codes = Arrays.copyOf(codes, capacity);
    missingLeft = Arrays.copyOf(missingLeft, capacity);
    gains = Arrays.copyOf(gains, capacity);
    covers = Arrays.copyOf(covers, capacity);
    links = Arrays.copyOf(links, capacity);
  }

  /** Takes one tree's nodes in preorder: a split, then its left subtree, then its right one. */
  public static final class Builder {
    private record Waiting(int split, int depth) {}

    private final Tree tree = new Tree();
    private final Deque<Waiting> withoutRightChild = new ArrayDeque<>();
    private int depth;
    private int leaves;
    private boolean complete;

    public Builder leaf(double value, double cover) {
      ModelChecks.weights("a leaf's value", value);
      int node = add(Kind.LEAF, value, 0, cover);
      tree.links[node] = leaves++;
      tree.depth = Math.max(tree.depth, depth);
      Waiting parent = withoutRightChild.poll();
      if (parent == null) {
        complete = true;
      } else {
        tree.links[parent.split()] = tree.size;
        depth = parent.depth();
      }
      return this;
    }

    /** The threshold is finite or +infinity. */
    public Builder atMost(
        int slot, double threshold, boolean missingLeft, double gain, double cover) {
      ModelChecks.require(threshold > Double.NEGATIVE_INFINITY, "a threshold is NaN or -infinity");
      return split(add(Kind.AT_MOST, threshold + 0.0, gain, cover), slot, missingLeft);
    }

    public Builder inSet(
        int slot, int[] codes, boolean codesLeft, boolean missingLeft, double gain, double cover) {
      int node = add(codesLeft ? Kind.IN_SET : Kind.NOT_IN_SET, 0, gain, cover);
      tree.codes[node] = Arrays.stream(codes).sorted().distinct().toArray();
      return split(node, slot, missingLeft);
    }

    /** Adds a copy of another tree's split, which reads the given slot. */
    public Builder splitLike(Tree other, int node, int slot) {
      int copy = add(other.kind(node), other.numbers[node], other.gain(node), other.cover(node));
      tree.codes[copy] = other.codes(node);
      return split(copy, slot, other.missingLeft(node));
    }

    public Tree build() {
      ModelChecks.require(complete, "a tree ends before its last leaf");
      tree.resize(tree.size);
      return tree;
    }

    private Builder split(int node, int slot, boolean missingLeft) {
      tree.slots[node] = slot;
      tree.missingLeft[node] = missingLeft;
      withoutRightChild.push(new Waiting(node, ++depth));
      ModelChecks.atMost(depth, MAX_DEPTH, "levels in a tree");
      return this;
    }

    private int add(Kind kind, double number, double gain, double cover) {
      ModelChecks.require(!complete, "a tree goes on after its last leaf");
      ModelChecks.finite("a node's gain or cover", gain, cover);
      ModelChecks.atMost(tree.size + 1L, Forest.MAX_NODES, "nodes");
      if (tree.size == tree.kinds.length) {
        tree.resize(2 * tree.size + 15);
      }
      int node = tree.size++;
      tree.kinds[node] = kind;
      tree.numbers[node] = number;
      tree.codes[node] = NO_CODES;
      tree.gains[node] = gain;
      tree.covers[node] = cover;
      return node;
    }
  }
}
