/** Sums joined rows into windows, and measures their quality and drift. */
@NullMarked
package io.leafcast.monitor.internal.windows;

import org.jspecify.annotations.NullMarked;
