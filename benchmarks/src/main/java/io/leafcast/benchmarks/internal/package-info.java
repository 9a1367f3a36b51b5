/** Runs the benchmarks, and prints their figures. */
@NullMarked
package io.leafcast.benchmarks.internal;

import org.jspecify.annotations.NullMarked;
