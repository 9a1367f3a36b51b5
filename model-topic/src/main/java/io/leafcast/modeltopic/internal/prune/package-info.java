/** Chooses the versions that can be removed. */
@NullMarked
package io.leafcast.modeltopic.internal.prune;

import org.jspecify.annotations.NullMarked;
