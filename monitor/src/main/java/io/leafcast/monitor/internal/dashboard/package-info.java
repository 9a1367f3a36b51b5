/** Serves the monitor's web page and metrics. */
@NullMarked
package io.leafcast.monitor.internal.dashboard;

import org.jspecify.annotations.NullMarked;
