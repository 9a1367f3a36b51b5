/** The meaning of history features: one key's tiles, and the values that they give. */
@NullMarked
package io.leafcast.history.internal.windows;

import org.jspecify.annotations.NullMarked;
