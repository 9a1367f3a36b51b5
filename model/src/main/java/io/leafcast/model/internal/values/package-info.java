/** Says what a piece of text means as a number, a category or a missing value. */
@NullMarked
package io.leafcast.model.internal.values;

import org.jspecify.annotations.NullMarked;
