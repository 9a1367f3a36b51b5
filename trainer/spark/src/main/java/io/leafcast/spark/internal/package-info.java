/** Training and scoring on Spark, over the same code that runs on one machine. */
@NullMarked
package io.leafcast.spark.internal;

import org.jspecify.annotations.NullMarked;
