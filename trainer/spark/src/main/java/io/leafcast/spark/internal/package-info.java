/** Runs the commands' work on Spark. */
@NullMarked
package io.leafcast.spark.internal;

import org.jspecify.annotations.NullMarked;
