package io.leafcast.model.internal.kernel;

import java.util.Arrays;
import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.VectorSpecies;

/** The one class that needs the Vector API. {@link BlockForest} describes what it does. */
final class VectorWalk implements VectorSupport.Walk {
  private static final VectorSpecies<Byte> BYTES = ByteVector.SPECIES_PREFERRED;

  private static final int LANES = BYTES.length();

  @Override
  public void walk(BlockForest forest, byte[] columns, byte[] leaves) {
    Arrays.fill(leaves, (byte) 0);
    for (int tree = 0; tree + 1 < forest.treeStarts.length; tree++) {
      for (int at = forest.treeStarts[tree];
          at < forest.treeStarts[tree + 1];
          at += BlockForest.INTS_IN_A_SUBTREE) {
        walkSubtree(forest.subtrees, at, columns, leaves, tree * BlockForest.ROWS);
      }
    }
  }

  /**
   * Moves every row through one two-level subtree. It is not split into smaller methods, because a
   * vector passed to a call that is not inlined would be boxed.
   */
  private static void walkSubtree(
      int[] subtrees, int at, byte[] columns, byte[] leaves, int start) {
    int topKey = subtrees[at];
    ByteVector topMask = ByteVector.broadcast(BYTES, (byte) subtrees[at + 1]);
    ByteVector topBound = ByteVector.broadcast(BYTES, (byte) subtrees[at + 2]);
    int leftKey = subtrees[at + 3];
    ByteVector leftMask = ByteVector.broadcast(BYTES, (byte) subtrees[at + 4]);
    ByteVector leftBound = ByteVector.broadcast(BYTES, (byte) subtrees[at + 5]);
    int rightKey = subtrees[at + 6];
    ByteVector rightMask = ByteVector.broadcast(BYTES, (byte) subtrees[at + 7]);
    ByteVector rightBound = ByteVector.broadcast(BYTES, (byte) subtrees[at + 8]);
    ByteVector first = ByteVector.broadcast(BYTES, (byte) subtrees[at + 9]);
    ByteVector second = ByteVector.broadcast(BYTES, (byte) subtrees[at + 10]);
    ByteVector third = ByteVector.broadcast(BYTES, (byte) subtrees[at + 11]);
    ByteVector fourth = ByteVector.broadcast(BYTES, (byte) subtrees[at + 12]);
    for (int row = 0; row < BlockForest.ROWS; row += LANES) {
      ByteVector left =
          first.blend(
              second,
              leftBound.lt(ByteVector.fromArray(BYTES, columns, leftKey + row).and(leftMask)));
      ByteVector right =
          third.blend(
              fourth,
              rightBound.lt(ByteVector.fromArray(BYTES, columns, rightKey + row).and(rightMask)));
      ByteVector after =
          left.blend(
              right, topBound.lt(ByteVector.fromArray(BYTES, columns, topKey + row).and(topMask)));
      ByteVector before = ByteVector.fromArray(BYTES, leaves, start + row);
      before.blend(after, before.eq(first)).intoArray(leaves, start + row);
    }
  }
}
