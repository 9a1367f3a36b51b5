/** Measures how well probabilities fit their labels. */
@NullMarked
package io.leafcast.model.internal.quality;

import org.jspecify.annotations.NullMarked;
