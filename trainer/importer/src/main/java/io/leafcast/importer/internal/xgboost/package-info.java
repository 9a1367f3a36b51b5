/** Reads XGBoost's models. */
@NullMarked
package io.leafcast.importer.internal.xgboost;

import org.jspecify.annotations.NullMarked;
