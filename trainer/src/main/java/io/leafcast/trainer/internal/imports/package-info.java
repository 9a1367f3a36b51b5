/** Turns the models of XGBoost, LightGBM and Spark ML into Leafcast's, without those libraries. */
@NullMarked
package io.leafcast.trainer.internal.imports;

import org.jspecify.annotations.NullMarked;
