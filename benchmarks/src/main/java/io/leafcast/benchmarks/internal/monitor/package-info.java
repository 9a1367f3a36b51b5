/** What the monitor costs, beside the scorer. */
@NullMarked
package io.leafcast.benchmarks.internal.monitor;

import org.jspecify.annotations.NullMarked;
