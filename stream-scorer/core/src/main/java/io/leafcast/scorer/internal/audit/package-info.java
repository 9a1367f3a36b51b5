/** Finds how an event came by its score, and scores it again. */
@NullMarked
package io.leafcast.scorer.internal.audit;

import org.jspecify.annotations.NullMarked;
