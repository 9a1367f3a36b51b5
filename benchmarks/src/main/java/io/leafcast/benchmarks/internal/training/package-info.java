/** Times training beside the peers. */
@NullMarked
package io.leafcast.benchmarks.internal.training;

import org.jspecify.annotations.NullMarked;
