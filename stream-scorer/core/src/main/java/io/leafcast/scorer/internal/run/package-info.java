/** Starts, restarts and ends a scoring job on any engine. */
@NullMarked
package io.leafcast.scorer.internal.run;

import org.jspecify.annotations.NullMarked;
