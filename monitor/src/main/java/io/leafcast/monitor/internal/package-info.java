/** Runs the monitor's topology, and computes its watermarks. */
@NullMarked
package io.leafcast.monitor.internal;

import org.jspecify.annotations.NullMarked;
