/** The linear layer: its features, the choice of its penalties, and its fit. */
@NullMarked
package io.leafcast.trainer.internal.linear;

import org.jspecify.annotations.NullMarked;
