/** Leaves and a probability from rows in memory: Leafcast, and each peer on the same trees. */
@NullMarked
package io.leafcast.benchmarks.internal.kernels;

import org.jspecify.annotations.NullMarked;
