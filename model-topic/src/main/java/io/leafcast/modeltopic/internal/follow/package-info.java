/** Follows a model topic, and applies the swap rule to events. */
@NullMarked
package io.leafcast.modeltopic.internal.follow;

import org.jspecify.annotations.NullMarked;
