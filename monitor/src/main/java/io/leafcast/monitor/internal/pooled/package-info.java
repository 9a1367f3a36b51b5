/** Figures over many windows, from the sums in their Metrics records. */
@NullMarked
package io.leafcast.monitor.internal.pooled;

import org.jspecify.annotations.NullMarked;
