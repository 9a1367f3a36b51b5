/** Boosted trees by XGBoost, and their exact conversion to a forest. */
@NullMarked
package io.leafcast.trainer.internal.trees;

import org.jspecify.annotations.NullMarked;
