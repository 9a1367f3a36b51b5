/** Converts the models of XGBoost, LightGBM and Spark ML. */
@NullMarked
package io.leafcast.importer;

import org.jspecify.annotations.NullMarked;
