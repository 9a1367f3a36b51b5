/** Runs the monitor's topology, and tells it how far time may advance. */
@NullMarked
package io.leafcast.monitor.internal;

import org.jspecify.annotations.NullMarked;
