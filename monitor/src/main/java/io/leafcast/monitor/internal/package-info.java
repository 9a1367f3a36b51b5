/** Joins scores with labels, and measures each version in windows of event time. */
@NullMarked
package io.leafcast.monitor.internal;

import org.jspecify.annotations.NullMarked;
