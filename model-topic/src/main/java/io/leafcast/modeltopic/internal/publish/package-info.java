/** Writes versions and releases to a model topic. */
@NullMarked
package io.leafcast.modeltopic.internal.publish;

import org.jspecify.annotations.NullMarked;
