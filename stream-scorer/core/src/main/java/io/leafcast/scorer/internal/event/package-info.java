/** Turns one event into its score or its dead letter. */
@NullMarked
package io.leafcast.scorer.internal.event;

import org.jspecify.annotations.NullMarked;
