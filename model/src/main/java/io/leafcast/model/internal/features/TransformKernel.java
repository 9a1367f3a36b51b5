package io.leafcast.model.internal.features;

import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.Transform;
import io.leafcast.model.internal.math.Hashes;
import io.leafcast.model.internal.math.NanMasks;
import java.util.Arrays;

/**
 * Runs a model's transforms with the results of {@link Features#derive}, but sooner. The kinds that
 * training makes most are called directly, so that the JIT compiler can inline them, and a cross
 * finds its code by hashing. It is immutable.
 */
final class TransformKernel {
  private static final int EDGES = 31;

  private final Transform[] transforms;
  private final int first;

  /** For each cross, an open-addressed table of its codes. It is empty for other transforms. */
  private final int[][] tables;

  /** For buckets of few edges, those padded to {@link #EDGES}. It is empty for other transforms. */
  private final double[][] edges;

  TransformKernel(Features features) {
    transforms = features.transforms().toArray(Transform[]::new);
    first = features.columns().size();
    double[] unpadded = {};
    edges = new double[transforms.length][];
    Arrays.setAll(
        edges,
        i ->
            transforms[i] instanceof Transform.Buckets buckets && buckets.edges().length <= EDGES
                ? padded(buckets.edges())
                : unpadded);
    int[] none = {};
    tables = new int[transforms.length][];
    Arrays.setAll(
        tables, i -> transforms[i] instanceof Transform.Cross cross ? table(cross.keys()) : none);
  }

  void derive(double[] slots) {
    for (int i = 0; i < transforms.length; i++) {
      Transform each = transforms[i];
      double value;
      if (each instanceof Transform.Buckets buckets) {
        value = edges[i].length == 0 ? buckets.apply(slots) : bucket(buckets, edges[i], slots);
      } else if (each instanceof Transform.SignedLog log) {
        value = log.apply(slots);
      } else if (each instanceof Transform.Lookup lookup) {
        value = lookup.apply(slots);
      } else if (each instanceof Transform.Cross cross) {
        value = tables[i][place(tables[i], cross.keys(), cross.key(slots))];
      } else {
        value = each.apply(slots);
      }
      slots[first + i] = value;
    }
  }

  private static double[] padded(double[] own) {
    double[] all = Arrays.copyOf(own, EDGES);
    Arrays.fill(all, own.length, EDGES, Double.MAX_VALUE);
    return all;
  }

  /** A binary search of a fixed length needs no loop, and so several overlap. */
  private static double bucket(Transform.Buckets buckets, double[] edges, double[] slots) {
    double value = slots[buckets.input()];
    int count = isBelow(edges[15], value) << 4;
    count += isBelow(edges[count + 7], value) << 3;
    count += isBelow(edges[count + 3], value) << 2;
    count += isBelow(edges[count + 1], value) << 1;
    count += isBelow(edges[count], value);
    return NanMasks.select(NanMasks.of(value), value, Math.min(count, buckets.edges().length));
  }

  private static int isBelow(double edge, double value) {
    return (int) (Double.doubleToRawLongBits(edge - value) >>> 63);
  }

  /** An empty place holds the count of keys, which is also the code of all other combinations. */
  private static int[] table(long[] keys) {
    var table = new int[4 * Integer.highestOneBit(keys.length + 1)];
    Arrays.fill(table, keys.length);
    for (int code = 0; code < keys.length; code++) {
      table[place(table, keys, keys[code])] = code;
    }
    return table;
  }

  private static int place(int[] table, long[] keys, long key) {
    int place = (int) Hashes.mix(key) & (table.length - 1);
    while (table[place] < keys.length && keys[table[place]] != key) {
      place = (place + 1) & (table.length - 1);
    }
    return place;
  }
}
