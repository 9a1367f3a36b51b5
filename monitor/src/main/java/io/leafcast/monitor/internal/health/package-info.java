/** Says whether each part of the pipeline works now, and why not. */
@NullMarked
package io.leafcast.monitor.internal.health;

import org.jspecify.annotations.NullMarked;
