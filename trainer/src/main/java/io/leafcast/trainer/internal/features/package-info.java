/** From a table to training examples: what the columns are, and what is derived from them. */
@NullMarked
package io.leafcast.trainer.internal.features;

import org.jspecify.annotations.NullMarked;
