/** Whole jobs on a real broker, each in a JVM of its own. */
@NullMarked
package io.leafcast.benchmarks.internal.streams;

import org.jspecify.annotations.NullMarked;
