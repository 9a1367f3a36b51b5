/** What the monitor keeps in its stores and internal topics. */
@NullMarked
package io.leafcast.monitor.internal.state;

import org.jspecify.annotations.NullMarked;
