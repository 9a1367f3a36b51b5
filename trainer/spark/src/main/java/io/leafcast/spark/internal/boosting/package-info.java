/** Fits trees with Spark's boosters. */
@NullMarked
package io.leafcast.spark.internal.boosting;

import org.jspecify.annotations.NullMarked;
