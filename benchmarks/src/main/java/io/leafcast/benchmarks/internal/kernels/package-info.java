/** Times the scoring of rows in memory, by Leafcast and by other libraries on the same trees. */
@NullMarked
package io.leafcast.benchmarks.internal.kernels;

import org.jspecify.annotations.NullMarked;
