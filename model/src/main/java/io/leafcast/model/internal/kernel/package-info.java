/** Finds a row's leaves and its margin, one row or one block at a time. */
@NullMarked
package io.leafcast.model.internal.kernel;

import org.jspecify.annotations.NullMarked;
