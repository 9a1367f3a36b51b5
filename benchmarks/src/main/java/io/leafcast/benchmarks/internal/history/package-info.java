/** The speed, the delay and the memory of history features. */
@NullMarked
package io.leafcast.benchmarks.internal.history;

import org.jspecify.annotations.NullMarked;
