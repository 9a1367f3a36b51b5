/**
 * Fits boosted trees: the search for their depth and count, and boosting with XGBoost in this JVM.
 */
@NullMarked
package io.leafcast.trainer.internal.trees;

import org.jspecify.annotations.NullMarked;
