/** The rows and child JVMs that every benchmark uses. */
@NullMarked
package io.leafcast.benchmarks.internal.harness;

import org.jspecify.annotations.NullMarked;
