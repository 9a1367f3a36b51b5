/** Joins scores with their labels. */
@NullMarked
package io.leafcast.monitor.internal.join;

import org.jspecify.annotations.NullMarked;
