/** The settings, services and counters that the monitor's steps share. */
@NullMarked
package io.leafcast.monitor.internal.context;

import org.jspecify.annotations.NullMarked;
